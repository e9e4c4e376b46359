import { lineAnswer } from "./answer-line.js";

/** Takes off the emphasis around a whole answer or a whole line, and none inside it. */
function unwrapped(line: string): string {
  const inner = /^(\*\*|`)((?:(?!\1).)+)\1$/.exec(line)?.[2];
  return (inner ?? (line.split("**").length === 2 ? line.replace(/^\*\*|\*\*$/, "") : line)).trim();
}

export const stringAnswer = lineAnswer({
  kind: "string",
  prompt: "Answer this question about the transcript:",
  format: "End your reply with your whole answer on one line, in exactly this form:\n\nANSWER: <your answer>",
  expected: "an answer on the same line",
  read(line) {
    const text = unwrapped(line);
    return text ? { value: text, answer: text } : undefined;
  },
});
