import { InputError } from "../core/errors.js";
import { definedOnly, isRecord } from "../core/json.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import { overlay } from "./resolve/merge.js";
import { configSchema, type FlowGenerateConfig } from "./spec/config.js";
import { type Code, isLive, isLiveTask, type LiveModel, type LiveTask } from "./spec/live.js";
import { MAX_TASKS } from "./spec/spec.js";
import {
  type FlowAgent,
  type FlowModel,
  type FlowSolver,
  type FlowTask,
  modelSchema,
  solverSchema,
  taskSchema,
} from "./spec/task.js";

type Fields = Record<string, unknown>;
type Many<T> = T | readonly T[];
type Axes<T> = { [K in keyof T]?: Many<T[K]> };

const SHAPES = {
  task: taskSchema.shape,
  model: modelSchema.shape,
  config: configSchema.shape,
  solver: solverSchema.shape,
  agent: solverSchema.shape,
};
type Kind = keyof typeof SHAPES;

const many = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : [value]);

function recordOf(owner: string, kind: Kind, base: unknown): Fields {
  const marked = kind === "agent" ? { type: "agent" } : {};
  if (kind !== "config") {
    if (typeof base === "string") return { name: base, ...marked };
    const isCode = kind === "task" ? isLiveTask(base) : isLive(base);
    if (isCode) return { factory: base, ...marked };
  }
  if (isRecord(base)) return { ...base, ...marked };
  const hint = Array.isArray(base) ? " Spread an inner list with ... ." : "";
  throw new InputError(`${owner} needs "${kind}": one ${kind}, or a list of them.${hint}`);
}

function withField(owner: string, base: Fields, field: string, value: unknown): Fields {
  if (value == null) return base;
  if (base[field] == null) return { ...base, [field]: value };
  if (field === "config") return { ...base, config: overlay(base.config, value, ["config"]) };
  const which = typeof base.name === "string" ? base.name : "a base";
  throw new InputError(`${owner} sets "${field}", which ${which} has already. Set it in one place.`);
}

/** Bases are the outer loop, then the axes as they were written, so that the last changes fastest. */
function product(owner: string, kind: Kind, options: object, valuesOf: (value: unknown) => readonly unknown[]) {
  if (!isRecord(options)) throw new InputError(`${owner} takes one object: { ${kind}, ... }.`);
  rejectUnknownOptions(owner, options, [kind, ...Object.keys(SHAPES[kind])]);
  const { [kind]: given = kind === "config" ? {} : undefined, ...fields } = definedOnly(options);
  const bases = many(given);
  const axes = Object.entries(fields).map(([field, value]) => ({ field, values: valuesOf(value) }));
  const sizes = [bases.length, ...axes.map(({ values }) => values.length)];
  if (sizes.includes(0)) return [];
  if (sizes.reduce((all, size) => all * size) > MAX_TASKS) {
    const most = MAX_TASKS.toLocaleString("en");
    throw new InputError(`${owner} would give ${sizes.join(" × ")} ${kind}s, and the most is ${most}. Sweep fewer.`);
  }
  return axes.reduce(
    (rows, { field, values }) => rows.flatMap((row) => values.map((value) => withField(owner, row, field, value))),
    bases.map((base) => recordOf(owner, kind, base)),
  );
}

function sweeps<Base, Result>(kind: Kind) {
  return {
    matrix: (options: Base & Axes<Result>) => product(`${kind}sMatrix()`, kind, options as object, many) as Result[],
    with: (options: Base & Partial<Result>) =>
      product(`${kind}sWith()`, kind, options as object, (value) => [value]) as Result[],
  };
}

const tasks = sweeps<{ task: Many<string | FlowTask | LiveTask> }, FlowTask>("task");
const models = sweeps<{ model: Many<string | FlowModel | LiveModel> }, FlowModel>("model");
const configs = sweeps<{ config?: Many<FlowGenerateConfig> }, FlowGenerateConfig>("config");
const solvers = sweeps<{ solver: Many<string | FlowSolver | Code> }, FlowSolver>("solver");
const agents = sweeps<{ agent: Many<string | FlowSolver | Code> }, FlowAgent>("agent");

/** Each task with each combination of the other fields. A value that is no list counts as a list of one. */
export const tasksMatrix = tasks.matrix;
export const modelsMatrix = models.matrix;
export const configsMatrix = configs.matrix;
export const solversMatrix = solvers.matrix;
export const agentsMatrix = agents.matrix;

/** Each task with the same other fields. A list is one value here. */
export const tasksWith = tasks.with;
export const modelsWith = models.with;
export const configsWith = configs.with;
export const solversWith = solvers.with;
export const agentsWith = agents.with;
