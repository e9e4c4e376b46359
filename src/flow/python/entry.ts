import { withoutCredentials } from "../../core/credentials.js";
import { InputError } from "../../core/errors.js";
import { definedOnly, isRecord, type JsonObject, stringsIn } from "../../core/json.js";
import { expandModel } from "../record/variables.js";
import { modelFor } from "../resolve/model.js";
import { isFileName } from "../resolve/paths.js";
import type { NamedStep, ResolvedModel, ResolvedSpec, ResolvedTask } from "../resolve/resolved.js";
import { mapLeaves } from "../spec/live.js";
import { isPythonFile, nameOf, stepNames } from "./route.js";

type Fields = Record<string, unknown>;
export type SentModel = Omit<ResolvedModel, "factory" | "flow_metadata">;

/** One of a spec's tasks, as the driver takes it. It holds keys, so it goes nowhere but the driver's stdin. */
export interface Entry {
  name: string;
  folder: string;
  args: Fields;
  model?: SentModel;
  fallback?: SentModel;
  model_roles: Record<string, SentModel | SentModel[]>;
  solver?: { name?: string; args: Fields }[];
  scorer?: { name?: string; args: Fields }[];
  version?: string | number;
  metadata: Fields;
  tags: readonly string[];
  /** For `task_with`. */
  fields: Fields;
  /** For `eval_set`. */
  options: Fields;
}

const DEFAULT_OPTIONS = { retry_on_error: 3 };
/** Inquest applies these to the whole sweep. */
const SWEEP_OPTIONS =
  /^(display|max_tasks|eval_set_id|log_dir_allow_dirty|ctl_server|bundle_.*|metadata|tags|scanner)$/;

export function sentModel(model: ResolvedModel, willCall: boolean): SentModel {
  const name = nameOf(model);
  if (!name || isFileName(name)) throw new InputError("A Python task takes a model by name, such as openai/gpt-5.");
  // Inspect wants a key before it will even describe a model.
  const { factory, flow_metadata, ...sent } = expandModel(willCall ? model : { ...model, api_key: "unused" });
  return { ...sent, name };
}

function refuseWhatCannotCross({ origin, flow_metadata, ...task }: ResolvedTask, { options }: ResolvedSpec): void {
  mapLeaves({ ...task, options: { ...options, scanner: undefined } }, (leaf, path) => {
    if (typeof leaf !== "function" && typeof leaf !== "bigint" && !isRecord(leaf)) return leaf;
    throw new InputError(`Its ${path.join(".")} is JavaScript, which a Python task cannot take. Give a name or data.`);
  });
  const step = stepNames({ ...task, origin }).find((name) => isFileName(name) && !isPythonFile(name));
  if (step) throw new InputError(`${step} is not Python, so it does not fit a Python task.`);
  if (task.early_stopping) throw new InputError('"early_stopping" is an object. Set it in the task\'s own code.');
  if (options.ctl_server) throw new InputError('Inspect runs with its control socket off. Remove "ctl_server".');
  if ([task.approval, options.approval].includes("human"))
    throw new InputError("Python tasks have no terminal to ask for approval in. Give an approval policy.");
}

/** The texts in the arguments of a task, its solvers and its scorers that hold a key. */
export function secretArguments({ args, solver = [], scorer = [] }: Entry): string[] {
  const given = [args, ...[...solver, ...scorer].map((step) => step.args ?? {})] as JsonObject[];
  const shown = [...stringsIn(given.map((each) => withoutCredentials(each)))];
  return [...stringsIn(given)].filter((text, index) => text !== shown[index]);
}

export function entryOf(spec: ResolvedSpec, task: ResolvedTask, willCall: boolean): Entry {
  refuseWhatCannotCross(task, spec);
  const { name, factory, args, model, model_roles = {}, solver, scorer, version, metadata, tags, ...rest } = task;
  const { origin, config, extra_args, flow_metadata, sample_id, ...fields } = rest;
  const options = Object.fromEntries(Object.entries(spec.options).filter(([option]) => !SWEEP_OPTIONS.test(option)));
  const sent = (each: ResolvedModel): SentModel => sentModel(each, willCall);
  const steps = (written: ResolvedTask["solver"]) =>
    (written as NamedStep[] | undefined)?.map((step) => ({ name: nameOf(step), args: step.args }));
  const fallback = model ? undefined : modelFor(spec, task)?.model;
  const roles = Object.entries(model_roles).map(([role, each]) => [
    role,
    Array.isArray(each) ? each.map(sent) : sent(each),
  ]);
  // Inspect refuses a limit beside ids, so the limit is applied to them here.
  const range = typeof spec.options.limit === "number" ? [0, spec.options.limit] : (spec.options.limit ?? []);
  const ids = sample_id && { sample_id: sample_id.slice(...range), limit: undefined, sample_shuffle: undefined };
  return {
    ...{ name: nameOf(task) ?? "", folder: spec.source.baseDir, args, version },
    ...{ model: model && sent(model), fallback: fallback && sent(fallback), model_roles: Object.fromEntries(roles) },
    ...{ solver: steps(solver), scorer: steps(scorer) },
    metadata: { ...spec.options.metadata, ...metadata },
    tags: [...(tags ?? []), ...(spec.options.tags ?? [])],
    fields: definedOnly({ ...fields, name: factory && name }),
    options: definedOnly({ ...DEFAULT_OPTIONS, ...options, ...ids, retry_attempts: spec.options.retry_attempts || 1 }),
  };
}
