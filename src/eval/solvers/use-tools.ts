import { z } from "zod";
import { InputError } from "../../core/errors.js";
import { isRecord } from "../../core/json.js";
import { suggest } from "../../core/suggest.js";
import type { ToolChoice } from "../../core/tool.js";
import { builtInSolver, type Solver } from "../solver.js";
import type { Tool } from "../tool.js";
import { checkOptions, either, FLAG, oneOf, snakeKeys } from "./options.js";
import { isTool, toolList } from "./tool-list.js";

export interface UseToolsOptions {
  /** Defaults to "auto". */
  toolChoice?: ToolChoice;
  /** Keeps the tools that the state already has. */
  append?: boolean;
}

type Tools = (Tool | readonly Tool[])[];

const TOOL_CHOICE = either(oneOf("auto", "any", "none"), ["{ name }", z.strictObject({ name: z.string() })]);

/** Offers tools to the model in later calls of `generate()`. Options come last. */
export function useTools(...given: Tools | [...Tools, UseToolsOptions]): Solver {
  const owner = "useTools()";
  const last = given.at(-1);
  const hasOptions = isRecord(last) && !isTool(last);
  const options: UseToolsOptions = hasOptions ? last : {};
  checkOptions(owner, options, { toolChoice: TOOL_CHOICE, append: FLAG });
  const tools = toolList(owner, (hasOptions ? given.slice(0, -1) : given).flat());
  const toolChoice = options.toolChoice ?? "auto";
  return builtInSolver("use_tools", snakeKeys({ tools, ...options }), (state) => {
    if (tools.length > 0) state.tools = toolList(owner, options.append ? [...state.tools, ...tools] : tools);
    const names = state.tools.map(({ info }) => info.name);
    if (typeof toolChoice === "object" && !names.includes(toolChoice.name)) {
      throw new InputError(`${owner}: there is no tool "${toolChoice.name}". ${suggest(toolChoice.name, names)}`);
    }
    state.toolChoice = toolChoice;
  });
}
