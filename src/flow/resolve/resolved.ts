import type { Source } from "../load/source.js";
import type { FlowGenerateConfig } from "../spec/config.js";
import type { Code, LiveModel, LiveTask } from "../spec/live.js";
import type { NormalSpec, Origin } from "../spec/normalise.js";
import type { FlowOptions } from "../spec/options.js";
import type { FlowDefaults, FlowDependencies, FlowSpec } from "../spec/spec.js";
import type { FlowModel, FlowSolver, FlowTask } from "../spec/task.js";

type Args = Record<string, unknown>;
/** A record whose fields are absent where they were null. */
type Given<T> = { [K in keyof T]?: NonNullable<T[K]> };

type ResolvedConfig = Given<FlowGenerateConfig>;

/** `${VAR}` is still in its key, URL and headers: see `expandModel`. */
export interface ResolvedModel extends Given<Omit<FlowModel, "factory" | "config">> {
  /** When this is set it gives the model, and `name` is a label. */
  factory?: string | Code | LiveModel;
  /** Final: every layer of defaults, the task's settings and the model's own. */
  config: ResolvedConfig;
}

/** A solver, agent or scorer that is yet to be made from its arguments. */
export interface NamedStep extends Given<Omit<FlowSolver, "factory" | "args">> {
  /** When this is set it makes the step, and `name` is a label. */
  factory?: string | Code;
  args: Args;
}

/** `isLive(step)` tells a solver or scorer itself from a `NamedStep`. */
export type ResolvedStep = NamedStep | Code | object;

type Reshaped = "factory" | "args" | "model" | "model_roles" | "config" | "solver" | "scorer" | "epochs" | "sample_id";

export interface ResolvedTask extends Given<Omit<FlowTask, Reshaped | "extra_args">> {
  /** When this is set it gives the task, and `name` is a label. */
  factory?: string | Code | LiveTask;
  args: Args;
  /** The model that the spec names. Without one, see `modelFor`. */
  model?: ResolvedModel;
  model_roles?: Record<string, ResolvedModel | ResolvedModel[]>;
  /** The task's layer alone. `model.config` has it already. */
  config: ResolvedConfig;
  /** Only while there is no `model` to fold it into. */
  extra_args?: { model: Args };
  solver?: ResolvedStep[];
  scorer?: ResolvedStep[];
  epochs?: { epochs: number; reducer?: (string | Code | object)[] };
  sample_id?: (string | number)[];
  origin: Origin;
}

type Applied = "$schema" | "includes" | "config" | "tasks" | "defaults" | "options" | "dependencies";

/** Every path in it is absolute, or a URL. */
export interface SettledSpec extends Given<Omit<FlowSpec, Applied>> {
  tasks: ResolvedTask[];
  options: Given<Omit<FlowOptions, "bundle_url_map">>;
  dependencies?: FlowDependencies;
  /** What is left to apply, to a model that a task brings itself. */
  defaults: Pick<FlowDefaults, "config" | "model" | "model_prefix">;
  /** INSPECT_EVAL_MODEL, for a task that has no model at all. */
  fallback_model?: string;
  warnings: string[];
  /** The spec before its templates were filled, and how it was loaded. */
  source: Source & { spec: NormalSpec };
}

export interface ResolvedSpec extends SettledSpec {
  log_dir: string;
}
