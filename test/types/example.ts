import { answerStructured, grepScanner, llmScanner, scanner, z } from "inquest/scan";

export const timeouts = grepScanner(["timed out", "deadline"], { wordBoundary: true });
export const gaveUp = llmScanner({ question: "Did the agent stop before it was done?", answer: "boolean" });
export const blocker = llmScanner({
  question: "What stood in the agent's way?",
  answer: answerStructured(z.object({ cause: z.string().describe("The obstacle, in a phrase") })),
});
export const toolCalls = scanner({ input: "message", messages: ["assistant"] }, (message) => ({
  value: message.tool_calls?.length ?? 0,
}));
