import { camelKeys, isRecord, type JsonObject } from "../../core/json.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import type { Solver } from "../solver.js";
import type { Tool } from "../tool.js";
import { chainOfThought } from "./chain-of-thought.js";
import { generate } from "./generate.js";
import { multipleChoice } from "./multiple-choice.js";
import { entryNamed, optionsFrom } from "./named.js";
import { promptTemplate } from "./prompt-template.js";
import { react } from "./react.js";
import { selfCritique } from "./self-critique.js";
import { systemMessage } from "./system-message.js";
import { useTools } from "./use-tools.js";

type Args = Readonly<Record<string, unknown>>;

/** Inspect's `attempts` is a count, or a map that holds the count and the message. */
function reactFrom({ attempts, ...args }: Args): Solver {
  const { attempts: maxAttempts, ...more } = isRecord(attempts) ? attempts : { attempts };
  const nested = Object.entries(args).filter(([name, value]) => ["prompt", "submit"].includes(name) && isRecord(value));
  const renamed = Object.fromEntries(nested.map(([name, value]) => [name, optionsFrom(value as Args)]));
  return react({ ...camelKeys({ maxAttempts, ...more }), ...optionsFrom(args), ...renamed });
}

// Each solver checks its own arguments, so the casts hide nothing.
const SOLVERS: Record<string, (args: Args) => Solver> = {
  generate: ({ tool_calls, ...config }) => generate({ toolCalls: tool_calls as never, config }),
  system_message: ({ template, ...params }) => systemMessage(template as string, params as JsonObject),
  prompt_template: ({ template, ...params }) => promptTemplate(template as string, params as JsonObject),
  chain_of_thought(args) {
    rejectUnknownOptions("chainOfThought()", args, ["template"]);
    return chainOfThought(args.template as string);
  },
  multiple_choice: (args) => multipleChoice(camelKeys(args)),
  self_critique: (args) => selfCritique(camelKeys(args)),
  use_tools: ({ tools, ...args }) => useTools([tools ?? []].flat() as Tool[], camelKeys(args)),
  react: reactFrom,
};

export const SOLVER_NAMES: readonly string[] = Object.keys(SOLVERS);

/** A built-in solver, by Inspect's name and with Inspect's arguments. Any `tools` among them must be `Tool` objects. */
export function solverNamed(name: string, args: Args): Solver | undefined {
  return entryNamed(SOLVERS, name)?.(args);
}
