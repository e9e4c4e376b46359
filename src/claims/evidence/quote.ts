import type { Parsed } from "../../core/errors.js";

const MIN_WORDS = 3;
/** In UTF-8, so that a script that says more with each character needs fewer. */
const MIN_BYTES = 12;
/** Stands for the space between two tokens where a quote may neither begin nor end. */
const BOND = "\0";

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const PART = String.raw`(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])`;
const SIGN = String.raw`(?<!${PART}|[%)])[-+±](?=\p{Sc}?\.?\d)\p{Sc}?`;
const POINT = String.raw`(?<!${PART}|[.)\]"'])\.(?=\d)`;
const JOINT = String.raw`(?<=\d)(?:[.,·:/⁄']|\^[-+]?|e[-+])(?=\d)|(?<=\p{L})'(?=\p{L})`;
const TOKEN = new RegExp(String.raw`(?:${SIGN})?(?:${POINT})?${PART}(?:${JOINT}|${PART}){0,5000}|[<>!]=|\S`, "gu");

/** What must come with the token after it, and with the number before it. */
const LEADS = /^(not|no|non|never|cannot|neither|nor|without|minus|.*n't|[不没沒未非无無])$/;
const COMPARES = /^([<>!]=|[<>≤≥≠~≈±])$/;
const SCALES = /^([%‰×万亿億千百]|percent|hundred|thousand|[mb]illion|trillion)$/;
const AUXILIARY = /^(is|are|was|were|do|does|did|has|have|had|can|could|will|would|may|might|must|should)$/;
const NUMERAL = /[〇零一二三四五六七八九十百千万亿億]{2}/;

/** Removes differences of case and typography, and keeps apart what Unicode's own folding would merge: 10² and 102. */
function folded(text: string): string {
  return text
    .replace(/[\p{Cf}\0]/gu, "")
    .replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, "^$&")
    .replace(/(?<=\d)[¼-¾⅐-⅞]/g, " $&")
    .replace(/[‘’‚‛′ʼ´]/g, "'")
    .normalize("NFKC")
    .toLowerCase()
    .replaceAll("ς", "σ")
    .replace(/^(?:> )+(?![\d.])/gm, "")
    .replace(/\[([^[\]\n]{1,300})\]\([^()\s]{1,500}\)/g, "$1")
    .replace(/`|(?<![\d*])\*+|\*{1,3}(?![\d*])|(?<![\p{L}\p{N}_])_+|(?<=[\p{L}\p{N}])_{1,3}(?![\p{L}\p{N}_])/gu, "")
    .replace(/[“”„‟«»‹›]/g, '"')
    .replace(/[—―]|-{2,}/g, " - ")
    .replace(/\s+/g, (gap) => (gap.includes("\n") ? "\n" : " "))
    .replace(/(?<!\d\s?)−\s(?=\d)/g, "-")
    .replace(/[‐‑‒–−]/g, "-");
}

function isBound(before: string, after: string, isHyphenated: boolean): boolean {
  if (isHyphenated || LEADS.test(before) || NUMERAL.test(before.slice(-1) + after.charAt(0))) return true;
  if (COMPARES.test(before)) return /[\d\p{Sc}]/u.test(after);
  if (after === "not" && AUXILIARY.test(before)) return true;
  if (!/\d$/.test(before)) return false;
  return SCALES.test(after) || /^\d+⁄/.test(after) || (/^\D?\d{1,3}$/.test(before) && /^\d{3}(?!\d)/.test(after));
}

/** The tokens of a folded text, each between two spaces or bonds. */
function tokenised(text: string): string {
  const joins = (at: number): boolean =>
    text[at] === "-" && /^[\p{L}\p{N}%]-\n?[\p{L}\p{N}]/u.test(text.slice(Math.max(0, at - 1), at + 3));
  let [result, previous, previousAt] = ["", "", -1];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const isHyphenated = joins(index) || joins(previousAt);
    result += (isBound(previous, token, isHyphenated) ? BOND : " ") + (token === "'" ? '"' : token);
    previousAt = index;
    // A quotation mark does not part a negation from its word.
    if (!/^["']$/.test(token) || !LEADS.test(previous)) previous = token;
  }
  return `${result} `;
}

/** A word that is broken over two lines is joined if the quote has it whole. Else its hyphen is taken to be real. */
function rejoined(text: string, words: ReadonlySet<string>): string {
  return text.replace(/(?<!\p{L})(\p{L}{1,50})-\n(\p{L}{1,50})/gu, (broken, head, tail) =>
    words.has(head + tail) ? head + tail : broken,
  );
}

/** Whether `text` holds `quote` word for word, and with nothing cut from its ends that would change its sense. */
export function findQuote(text: string, quote: string): Parsed<true> {
  const core = folded(quote.replace(/\u00ad\s+/g, "")).replace(/^(?:["'\s]|\.{3})+/, "");
  const tokens = tokenised(core).replaceAll(BOND, " ").trim().split(" ");
  while (/^[".,;。]$/.test(tokens.at(-1) ?? "")) tokens.pop();
  const words = tokens.filter((token) => /[\p{L}\p{N}]/u.test(token));
  if (words.length < MIN_WORDS || Buffer.byteLength(words.join("")) < MIN_BYTES) {
    return { ok: false, problem: "The quote is too short to show anything. Quote a whole clause." };
  }
  const bonded = tokenised(rejoined(folded(text.replace(/\u00ad\s+/g, "")), new Set(core.match(/\p{L}+/gu))));
  const plain = bonded.replaceAll(BOND, " ");
  const wanted = ` ${tokens.join(" ")} `;
  const first = plain.indexOf(wanted);
  if (first < 0) return { ok: false, problem: "The quote is not in the source." };
  for (let at = first; at >= 0; at = plain.indexOf(wanted, at + 1)) {
    if (bonded[at] !== BOND && bonded[at + wanted.length - 1] !== BOND) return { ok: true, value: true };
  }
  return { ok: false, problem: "The quote cuts off a negation, or part of a word or number, that the source has." };
}
