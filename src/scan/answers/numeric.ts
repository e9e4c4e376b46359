import { lineAnswer, undecorated } from "./answer-line.js";

const NUMBER = /^([-+]?)[$£€]?([-+]?)((?:[1-9]\d{0,2}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?|\.\d+)(e[-+]?\d+)?/i;
/** Where the answer ends and a reason for it begins. */
const REASON = /[,;:.(—–]\s*\p{L}|\s-\s*\p{L}|\[|\b(?:because|since|as)\b/u;
const SECOND_NUMBER = /^\W*(?:(?:or|to|and|of|out of|maybe|perhaps|possibly)\W+)*\d/i;
const CHANGES_THE_VALUE =
  /^[^\s.,;:!()[—–]|[\p{N}%/+?×^]|\b(?:or|out of|percent|dozen|hundred|thousand|[mb]illion|trillion|half|k|bn)\b/iu;

export const numericAnswer = lineAnswer({
  kind: "numeric",
  prompt: "Answer this question about the transcript with a number:",
  format:
    "End your reply with one line in exactly this form, giving a single number in digits, " +
    "with no range, fraction or unit:\n\nANSWER: <number>",
  expected: "a single plain number",
  read(line) {
    const text = undecorated(line).replaceAll("−", "-");
    const [whole, before = "", after = "", digits = "", exponent = ""] = NUMBER.exec(text) ?? [];
    if (whole === undefined) return undefined;
    const rest = text.slice(whole.length);
    if (SECOND_NUMBER.test(rest) || CHANGES_THE_VALUE.test(rest.split(REASON)[0] ?? "")) return undefined;
    const value = Number(before + after + digits.replaceAll(",", "") + exponent);
    return Number.isFinite(value) ? { value, answer: String(value), rest } : undefined;
  },
});
