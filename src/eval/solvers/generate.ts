import { publicConfig, samplingOf } from "../../models/config.js";
import { checkConfig } from "../../models/config-check.js";
import { builtInSolver, type GenerateOptions, type Solver } from "../solver.js";
import { checkOptions, MAP, oneOf } from "./options.js";

/** Calls the model, and runs the tools that it asks for until it asks for none. */
export function generate(options: GenerateOptions = {}): Solver {
  checkOptions("generate()", options, { toolCalls: oneOf("loop", "single", "none"), config: MAP });
  const toolCalls = options.toolCalls ?? undefined;
  const config = checkConfig("generate()", options.config ?? {});
  const params = { tool_calls: toolCalls, ...samplingOf(publicConfig(config)) };
  return builtInSolver("generate", params, (state, generate) => generate(state, { toolCalls, config }));
}
