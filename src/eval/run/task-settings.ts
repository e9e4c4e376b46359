import { InputError } from "../../core/errors.js";
import { definedOnly } from "../../core/json.js";
import { type GenerateConfig, samplingOf } from "../../models/config.js";
import { getModel } from "../../models/get-model.js";
import type { Model } from "../../models/model.js";
import type { Price } from "../../models/prices.js";
import type { ModelContext } from "../../models/scope.js";
import { contextOf, modelOf } from "../../models/settings.js";
import type { TaskDefinition } from "../task.js";
import type { TaskRequest } from "./request.js";

export type TaskModels = ModelContext & { model: Model };

export const epochsOf = ({ epochs }: Pick<TaskDefinition, "epochs">) =>
  typeof epochs === "number" ? { epochs } : definedOnly(epochs ?? {});

/** The run's settings win, key by key where they are maps. */
export function withSettings(own: TaskDefinition, { settings, modelFor }: TaskRequest): TaskDefinition {
  const layers = [own, definedOnly(settings)];
  const merged = <K extends "config" | "modelRoles" | "metadata">(name: K): TaskDefinition[K] =>
    Object.assign({}, ...layers.map((layer) => layer[name]));
  return {
    ...Object.assign({}, ...layers),
    ...{ config: merged("config"), modelRoles: merged("modelRoles"), metadata: merged("metadata") },
    model: modelFor(own.model),
    epochs: Object.assign({}, ...layers.map(epochsOf)),
    tags: [...new Set(layers.flatMap(({ tags = [] }) => tags))],
  };
}

export function modelsOf(
  { model: named, modelRoles, config = {} }: TaskDefinition,
  prices?: Readonly<Record<string, Price>>,
): TaskModels {
  if (!named)
    throw new InputError(
      "No model is named. Pass --model PROVIDER/NAME (such as openai/gpt-5-mini), or set INQUEST_MODEL.",
    );
  const own = modelOf(named);
  const model = getModel(own, { config: { ...config, ...own.config } });
  const { "": ownPrice, ...others } = prices ?? {};
  // A grader gets the task's connection settings, and not its temperature or system message.
  const transport: GenerateConfig = Object.fromEntries(
    Object.entries(config).filter(([name]) => !(name in samplingOf(config))),
  );
  const all = ownPrice ? { ...others, [model.name]: ownPrice } : others;
  return { ...contextOf({ roles: modelRoles, config: transport, prices: all, cache: false }), model };
}
