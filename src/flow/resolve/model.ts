import { InputError } from "../../core/errors.js";
import { definedOnly } from "../../core/json.js";
import { Model } from "../../models/model.js";
import { isLiveModel, type LiveModel, liveName } from "../spec/live.js";
import type { FlowDefaults } from "../spec/spec.js";
import type { FlowModel, FlowTask } from "../spec/task.js";
import { layersFor, stacked, unbound } from "./defaults.js";
import type { ResolvedModel, ResolvedTask, SettledSpec } from "./resolved.js";

export type WrittenModel = string | LiveModel | FlowModel;

/** From low to high: `defaults.config`, `defaults.model`, its prefixes, the task's settings and the model's own. */
export function resolveModel(
  written: WrittenModel,
  defaults: FlowDefaults,
  task: Pick<FlowTask, "config" | "extra_args">,
  place: string,
): ResolvedModel {
  const fields =
    typeof written === "string" ? { name: written } : isLiveModel(written) ? { factory: written } : written;
  const own = unbound<FlowModel>(fields, "model_args");
  const live = isLiveModel(own.factory) ? own.factory : undefined;
  const name = own.name ?? (live ? liveName(live) : own.factory ? undefined : defaults.model?.name);
  const layers = layersFor([name], defaults.model, defaults.model_prefix);
  const model = stacked<FlowModel>([
    { config: defaults.config },
    // A live model has its endpoint and its key already.
    ...layers.map((layer) => (live ? { config: layer.config } : unbound(layer, "model_args"))),
    { config: task.config },
    { config: live instanceof Model ? live.config : {} },
    { ...own, name },
    { model_args: task.extra_args?.model },
  ]);
  if (!model.name && !model.factory) throw new InputError(`${place}  A model needs a "name", such as openai/gpt-5.`);
  const misplaced = (["base_url", "api_key", "model_args"] as const).find((field) => live && model[field]);
  if (misplaced) throw new InputError(`${place}  A live model takes no "${misplaced}". Give it to getModel().`);
  return { ...definedOnly({ name: model.name }), ...model, config: definedOnly(model.config ?? {}) } as ResolvedModel;
}

export interface ChosenModel {
  model: ResolvedModel;
  from: "spec" | "task" | "INSPECT_EVAL_MODEL";
}

/** The model that the spec names, else the task's `own`, else INSPECT_EVAL_MODEL's, with its defaults applied. */
export function modelFor(spec: SettledSpec, task: ResolvedTask, own?: WrittenModel): ChosenModel | undefined {
  if (task.model) return { model: task.model, from: "spec" };
  const chosen = own ?? spec.fallback_model;
  if (chosen === undefined) return undefined;
  return {
    model: resolveModel(chosen, spec.defaults, task, task.origin.place),
    from: own ? "task" : "INSPECT_EVAL_MODEL",
  };
}
