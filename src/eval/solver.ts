import { InputError } from "../core/errors.js";
import { definedOnly } from "../core/json.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import type { GenerateConfig } from "../models/config.js";
import { inSpan } from "./sample-context.js";
import type { TaskState } from "./state.js";

export interface GenerateOptions {
  /** "loop", the default, runs the model's tool calls until it makes none. "single" runs one round, and "none" none. */
  toolCalls?: "loop" | "single" | "none";
  config?: GenerateConfig;
}

/** Calls the model with the state's messages and tools, and adds its reply to the state. */
export type Generate = (state: TaskState, options?: GenerateOptions) => Promise<TaskState>;

/** Changes the state in place. It may return the state, or a changed copy. */
export type Solver = (state: TaskState, generate: Generate) => unknown;

export interface Step {
  name: string;
  params: object;
  isBuiltIn?: boolean;
  /** A chain's own solvers. */
  members?: readonly Solver[];
}

const steps = new WeakMap<Solver, Step>();

/** A solver of Inquest's own. Its name and params stand for it in keys, so that an upgrade repeats no sample. */
export function builtInSolver(name: string, params: object, solve: Solver): Solver {
  const step = { name, params: definedOnly(params) };
  steps.set(solve, { ...step, isBuiltIn: true });
  return Object.assign(solve, { toJSON: () => step });
}

/** Names a solver for the log. Give as `params` whatever it closes over. A plain function is a solver too. */
export function solver(options: { name: string; params?: object }, solve: Solver): Solver {
  if (typeof solve !== "function" || typeof options?.name !== "string") {
    throw new InputError(
      'solver() takes its options and then a function: solver({ name: "mine" }, (state, generate) => ...).',
    );
  }
  rejectUnknownOptions("solver()", options, ["name", "params"]);
  const step = { name: options.name, params: options.params ?? {} };
  const named: Solver = (state, generate) => solve(state, generate);
  steps.set(named, step);
  return Object.assign(named, { toJSON: () => ({ ...step, solve }) });
}

export function stepOf(solve: Solver): Step {
  return steps.get(solve) ?? { name: solve.name || "solver", params: {} };
}

/** Solvers one after another, until one sets `completed`. */
export function chain(...solvers: readonly (Solver | readonly Solver[])[]): Solver {
  const given = solvers.flat();
  const stray = given.findIndex((each) => typeof each !== "function");
  if (stray >= 0)
    throw new InputError(`Solver ${stray + 1} is not a solver. Use one such as generate(), or a function.`);
  const members = given.flatMap((each) => stepOf(each).members ?? each);
  const run: Solver = async (state, generate) => {
    for (const member of members) {
      if (state.completed) break;
      const { name } = stepOf(member);
      const returned = await inSpan(name, "solver", () => member(state, generate));
      // `solver: generate` for `solver: generate()` would otherwise be scored on an empty reply.
      if (typeof returned === "function")
        throw new InputError(`The solver ${name} returned a function. Write ${name}().`);
      if (typeof returned === "object" && returned !== null && "messages" in returned) Object.assign(state, returned);
    }
    return state;
  };
  steps.set(run, { name: "chain", params: {}, members });
  return Object.assign(run, { toJSON: () => members });
}

export const isSolver = (value: unknown): boolean => steps.has(value as Solver);

const PREPARING = ["system_message", "prompt_template", "chain_of_thought", "use_tools"];

/** Whether a solver is one of Inquest's own that call no model, or a chain of those. */
export function onlyPrepares(solve: Solver): boolean {
  const { name, members, isBuiltIn } = stepOf(solve);
  return members ? members.every(onlyPrepares) : isBuiltIn === true && PREPARING.includes(name);
}
