import { mockModel } from "inquest/models";
import { grepScanner, llmScanner, mean, scanner } from "inquest/scan";

// A scripted stand-in, so that the example needs no key. Remove it, and pass --model, to ask a real judge.
const judge = mockModel(({ prompt }) => {
  const message = prompt.split(/(?=\[M\d+\] )/).find((text) => text.includes("giving up"));
  if (!message) return "The agent reports no obstacle.\nANSWER: no";
  return `The agent says in ${message.split(" ")[0]} that it is giving up.\nANSWER: yes`;
}, "judge");

export const timeouts = grepScanner(["timed out", "deadline"], { wordBoundary: true });

export const gaveUp = llmScanner({
  question: "Did the agent stop before it was done?",
  answer: "boolean",
  model: judge,
});

export const skippedTests = scanner({ messages: ["assistant"], metrics: [mean()] }, ({ messages }) => {
  const edits = messages.filter(({ tool_calls }) => JSON.stringify(tool_calls ?? []).includes("pytest.mark.skip"));
  return {
    value: edits.length > 0,
    explanation: edits.length > 0 ? "A command marks a test as skipped." : undefined,
    references: edits.map(({ id = "" }) => ({ type: "message", id })),
  };
});
