import { beforeReason, lineAnswer, undecorated } from "./answer-line.js";

const VERDICT = /^[([]?(yes|no|true|false)(?=$|\s*[.,;:!()[\]—–]|\s+-|\s+(?:because|since|as|it|the|they|there)\b)/i;
const BOTH_WAYS = /^\W*(?:(?:and|or|but)\W+(?:also\W+)?)?(yes|no|true|false)\s*(?:$|[^\s\p{L}])/iu;
/** The "no" of "no doubt" is not a verdict. */
const LATER_VERDICT = /\b(?:yes|no(?![ -]\p{L}))\b/giu;

const isYes = (word: string): boolean => /^(yes|true)$/i.test(word);

export const booleanAnswer = lineAnswer({
  kind: "boolean",
  prompt: "Answer this yes-or-no question about the transcript:",
  format: "End your reply with one line in exactly this form:\n\nANSWER: <yes or no>",
  expected: "a plain yes or no",
  read(line) {
    const text = undecorated(line);
    const [whole, word] = VERDICT.exec(text) ?? [];
    if (whole === undefined || word === undefined) return undefined;
    const rest = text.slice(whole.length);
    const others = [BOTH_WAYS.exec(rest)?.[1] ?? word, ...(beforeReason(rest).match(LATER_VERDICT) ?? [])];
    if (others.some((other) => isYes(other) !== isYes(word))) return undefined;
    return { value: isYes(word), answer: isYes(word) ? "Yes" : "No", rest };
  },
});
