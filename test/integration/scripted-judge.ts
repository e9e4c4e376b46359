import { modelServer } from "../support/model-server.js";

export const JUDGE = "openai-api/local/judge";

/** The twin of `judge` in python/scouting.py, which takes the same script. */
export function judgeServer(script) {
  return modelServer(({ prompt }) => {
    const [, reply] = script.find(([words]) => words.every((word) => prompt.includes(word)));
    const usage = { input: 10, output: 5 };
    if (typeof reply === "string") return { text: reply, usage };
    return reply.refusal
      ? { finish: "content_filter", usage }
      : { toolCalls: [{ name: "answer", arguments: reply }], usage };
  });
}
