import { lineAnswer } from "./answer-line.js";

/** Takes off the emphasis around a whole answer, and none inside it. */
function unwrapped(line: string): string {
  return (/^(\*\*|`)((?:(?!\1).)+)\1$/.exec(line)?.[2] ?? line).trim();
}

/** A code fence, or words that introduce a list. */
const GOES_ON_BELOW = /^```\w*$|:$/;

export const stringAnswer = lineAnswer({
  kind: "string",
  prompt: "Answer this question about the transcript:",
  format: "End your reply with your whole answer on one line, in exactly this form:\n\nANSWER: <your answer>",
  expected: "a whole answer on one line",
  read(line) {
    const text = unwrapped(line);
    return text && !GOES_ON_BELOW.test(text) ? { value: text, answer: text } : undefined;
  },
});
