import { InputError } from "../core/errors.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import { getModel } from "../models/get-model.js";
import type { GenerateOptions as CallOptions, Model } from "../models/model.js";
import { callTools } from "./call-tools.js";
import { LimitReached } from "./limits.js";
import { sampleContext } from "./sample-context.js";
import type { Generate } from "./solver.js";
import type { TaskState } from "./state.js";

/** One call with the state's messages, whose reply becomes the state's output and last message. */
export async function takeTurn(state: TaskState, options: CallOptions, model: Model = getModel()): Promise<void> {
  const limit = sampleContext()?.limits.messageLimit;
  if (limit !== undefined && state.messages.length >= limit) throw new LimitReached("message", limit);
  state.output = await model.generate(state.messages, options);
  const message = state.output.choices[0]?.message;
  if (message) state.messages.push({ ...message, source: "generate" });
}

/** The `generate` that solvers are given. */
export const generateTurns: Generate = async (state, options = {}) => {
  rejectUnknownOptions("generate()", options, ["toolCalls", "config"]);
  const { toolCalls = "loop", config } = options;
  if (!["loop", "single", "none"].includes(toolCalls))
    throw new InputError('"toolCalls" must be "loop", "single" or "none".');
  let { toolChoice } = state;
  for (;;) {
    await takeTurn(state, { tools: state.tools.map(({ info }) => info), toolChoice, config });
    if (toolCalls === "none" || (await callTools(state)).length === 0) return state;
    if (toolCalls === "single" || state.completed) return state;
    // A tool that was forced once would otherwise be forced for ever.
    if (typeof toolChoice === "object" || toolChoice === "any") toolChoice = "auto";
  }
};
