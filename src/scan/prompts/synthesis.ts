import { stringAnswer } from "../answers/string.js";
import { plainText } from "../render/message.js";
import type { Result } from "../result.js";

const INSTRUCTIONS =
  "A transcript was too long to read at once, so each of its segments was examined alone. " +
  "Combine their findings into one answer for the whole transcript. A finding in any one segment counts.";

export function synthesisPrompt(results: readonly Result[], instructions = INSTRUCTIONS, question?: string): string {
  const findings = results.map(
    ({ value, answer, explanation = "" }, index) =>
      `<segment number="${index + 1}">\nFinding: ${answer ?? plainText(value)}\nReasons: ${explanation}\n</segment>`,
  );
  return [
    instructions,
    ...(question ? [`The question was: ${question}`] : []),
    ...findings,
    "Give your reasons first. Keep the cites in square brackets that they rest on, and add none of your own.",
    stringAnswer.format,
  ].join("\n\n");
}
