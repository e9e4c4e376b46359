import { lineAnswer, undecorated } from "./answer-line.js";

const NUMBER = /^([-+]?)[$£€]?([-+]?)((?:[1-9]\d{0,2}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?|\.\d+)(e[-+]?\d+)?/i;
/** Where the answer ends and a reason for it begins. */
const REASON = /[,;:.(—–]\s*\p{L}|\s-\s*\p{L}|\[|\b(?:because|since|as)\b/u;
const SECOND_NUMBER = /^\W*(?:(?:or|to|and|no|of|out of|maybe|perhaps|possibly)\W+)*\d/i;
const SCALE = "half|(?:third|quarter|dozen|hundred|thousand|lakh|crore|[mb]illion|trillion)s?|[kmb]|[mb]n|mil";
const QUALIFIER = `(?:or|to|out of|plus|minus|at (?:least|most)|per ?cent|${SCALE})`;
const CHANGES_THE_VALUE = new RegExp(String.raw`^[^\s.,;:!()[—–]|[\p{N}%/+?×^]|\b${QUALIFIER}\b`, "iu");
/** As in "5 (million)", and "1.e3". */
const QUALIFIED_AFTER_A_PAUSE = new RegExp(String.raw`^\W*${QUALIFIER}\s*(?:$|[.,;)])|^\.e[-+]?\d`, "i");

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
    if (SECOND_NUMBER.test(rest) || QUALIFIED_AFTER_A_PAUSE.test(rest)) return undefined;
    if (CHANGES_THE_VALUE.test(rest.split(REASON)[0] ?? "")) return undefined;
    // Adding zero turns -0 into 0.
    const value = Number(before + after + digits.replaceAll(",", "") + exponent) + 0;
    return Number.isFinite(value) ? { value, answer: String(value), rest } : undefined;
  },
});
