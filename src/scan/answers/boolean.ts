import { lineAnswer, undecorated } from "./answer-line.js";

const VERDICT = /^[([]?(yes|no|true|false)(?=$|\s*[.,;:!()[\]—–]|\s+-|\s+(?:because|since|as)\b)/i;
const BOTH_WAYS = /^\W*(?:(?:and|or|but)\W+(?:also\W+)?)?(yes|no|true|false)\s*(?:$|[^\s\p{L}])/iu;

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
    const second = BOTH_WAYS.exec(rest)?.[1];
    if (second && isYes(second) !== isYes(word)) return undefined;
    return { value: isYes(word), answer: isYes(word) ? "Yes" : "No", rest };
  },
});
