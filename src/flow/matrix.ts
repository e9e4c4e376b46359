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

interface Bases {
  task: { task: Many<string | FlowTask | LiveTask> };
  model: { model: Many<string | FlowModel | LiveModel> };
  config: { config?: Many<FlowGenerateConfig> };
  solver: { solver: Many<string | FlowSolver | Code> };
  agent: { agent: Many<string | FlowSolver | Code> };
}
type Matrix<K extends keyof Bases, Result> = (options: Bases[K] & Axes<Result>) => Result[];
type With<K extends keyof Bases, Result> = (options: Bases[K] & Partial<Result>) => Result[];

function matrixOf<K extends Kind, Result>(kind: K): Matrix<K, Result> {
  return (options) => product(`${kind}sMatrix()`, kind, options, many) as Result[];
}

function withOf<K extends Kind, Result>(kind: K): With<K, Result> {
  return (options) => product(`${kind}sWith()`, kind, options, (value) => [value]) as Result[];
}

/** Each task with each combination of the other fields. A value that is no list counts as a list of one. */
export const tasksMatrix: Matrix<"task", FlowTask> = matrixOf("task");
export const modelsMatrix: Matrix<"model", FlowModel> = matrixOf("model");
export const configsMatrix: Matrix<"config", FlowGenerateConfig> = matrixOf("config");
export const solversMatrix: Matrix<"solver", FlowSolver> = matrixOf("solver");
export const agentsMatrix: Matrix<"agent", FlowAgent> = matrixOf("agent");

/** Each task with the same other fields. A list is one value here. */
export const tasksWith: With<"task", FlowTask> = withOf("task");
export const modelsWith: With<"model", FlowModel> = withOf("model");
export const configsWith: With<"config", FlowGenerateConfig> = withOf("config");
export const solversWith: With<"solver", FlowSolver> = withOf("solver");
export const agentsWith: With<"agent", FlowAgent> = withOf("agent");
