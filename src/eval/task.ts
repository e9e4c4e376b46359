import { fileURLToPath } from "node:url";
import { InputError } from "../core/errors.js";
import { isRecord, type JsonObject } from "../core/json.js";
import type { Metric } from "../core/metrics.js";
import type { GenerateConfig } from "../models/config.js";
import type { ModelLike } from "../models/get-model.js";
import type { ModelSpec } from "../models/settings.js";
import type { Limits } from "./limits.js";
import type { EpochReducer } from "./results/reducers.js";
import type { Dataset, Sample } from "./sample.js";
import type { SandboxSpec } from "./sandboxes/sandbox.js";
import type { Scorer } from "./scorer.js";
import type { Solver } from "./solver.js";

type Reducer = string | EpochReducer;

/** What a run may set in place of the task's own. */
export interface TaskSettings extends Limits {
  /** Defaults to `generate()`. */
  solver?: Solver | readonly Solver[];
  scorer?: Scorer | readonly Scorer[];
  /** In place of the scorers' own. */
  metrics?: readonly Metric[];
  model?: ModelLike | ModelSpec;
  modelRoles?: Readonly<Record<string, ModelLike | ModelSpec>>;
  /** For the model under evaluation. */
  config?: GenerateConfig;
  sandbox?: SandboxSpec;
  epochs?: number | { epochs?: number; reducer?: Reducer | readonly Reducer[] };
  /** How many errors fail the task: the first (the default), none for `false`, a share below 1, or a count. */
  failOnError?: boolean | number;
  /** Runs the other samples even when the task has failed. */
  continueOnFail?: boolean;
  description?: string;
  metadata?: JsonObject;
  tags?: readonly string[];
}

export interface TaskDefinition extends TaskSettings {
  dataset: Dataset | readonly Sample[];
  /** Runs before the solver, even when a run replaces that. */
  setup?: Solver | readonly Solver[];
  /** Defaults to its export name. */
  name?: string;
  /** Change it to run every sample again, after a change that the code does not show. */
  version?: number | string;
}

/** Call it with arguments to get the task for those. */
export type Task<Args = JsonObject> = ((args?: Args) => Task<Args>) & { readonly [MARK]: true };

export interface TaskParts {
  build(args: never): TaskDefinition | Promise<TaskDefinition>;
  args: JsonObject;
  /** Where `task()` was called. */
  site?: { file: string; line: number };
}

const MARK: unique symbol = Symbol.for("inquest.task");
const parts = new WeakMap<object, TaskParts>();

function callSite(): TaskParts["site"] {
  const holder: { stack?: string } = {};
  Error.captureStackTrace(holder, task);
  const [, place, line] = /^\s*at (?:.*? \()?(.+?):(\d+):\d+\)?$/m.exec(holder.stack ?? "") ?? [];
  if (!place) return undefined;
  return { file: place.startsWith("file:") ? fileURLToPath(place) : place, line: Number(line) };
}

function made<Args>(own: TaskParts): Task<Args> {
  const bind = (args?: Args): Task<Args> => made({ ...own, args: { ...own.args, ...args } });
  parts.set(bind, own);
  return Object.assign(bind, { [MARK]: true as const });
}

/** A task, or a function from its arguments to one. */
export function task<Args = JsonObject>(
  definition: TaskDefinition | ((args: Args) => TaskDefinition | Promise<TaskDefinition>),
): Task<Args> {
  if (typeof definition !== "function" && !isRecord(definition)) {
    throw new InputError("task() takes { dataset, solver, scorer }, or a function that returns that.");
  }
  return made({ build: typeof definition === "function" ? definition : () => definition, args: {}, site: callSite() });
}

export function partsOf(value: unknown): TaskParts | undefined {
  if (typeof value !== "function" || !(MARK in value)) return undefined;
  const own = parts.get(value);
  if (own) return own;
  // Its calls would pass another copy's gateway, unseen by this run's journal and budget.
  throw new InputError("A task was made by another installed copy of Inquest. Run that copy: npx inquest ...");
}
