import { InputError } from "../../core/errors.js";
import { definedOnly, type JsonObject } from "../../core/json.js";
import type { NamedPart } from "../../eval/named.js";
import type { Written } from "../../eval/run/keys.js";
import { splitReference } from "../../eval/task-source.js";
import type { loadModule } from "../../jobs/load-module.js";
import type { GenerateConfig } from "../../models/config.js";
import { getModel, type ModelLike } from "../../models/get-model.js";
import type { Model } from "../../models/model.js";
import { modelOf } from "../../models/settings.js";
import { expandModel } from "../record/variables.js";
import { isFileName } from "../resolve/paths.js";
import type { NamedStep, ResolvedModel, ResolvedStep } from "../resolve/resolved.js";
import { isLive } from "../spec/live.js";
import { refuseUnsupportedModel } from "./unsupported.js";

type Load = typeof loadModule;
type Maker = (args: unknown) => unknown;

/** A model whose factory is a file's export gets that export in its place. */
export async function withLoadedFactory(model: ResolvedModel, load: Load): Promise<ResolvedModel> {
  if (typeof model.factory !== "string" || !isFileName(model.factory)) return model;
  const { path, name = "default" } = splitReference(model.factory);
  const factory = (await load(path))[name];
  if (factory === undefined) throw new InputError(`${path} does not export "${name}".`);
  return { ...model, factory: factory as ResolvedModel["factory"] };
}

/** `${VAR}` is filled in only here, so that its value reaches calls and no file. */
export function madeModel(resolved: ResolvedModel, place: string, willCall: boolean): Model {
  refuseUnsupportedModel(place, resolved);
  const expanded = expandModel(willCall ? resolved : { ...resolved, api_key: undefined });
  const { name, factory = name, base_url, api_key, model_args } = expanded;
  const config = expanded.config as GenerateConfig;
  const args = definedOnly({ ...model_args, ...definedOnly({ api_key }) }) as JsonObject;
  if (typeof factory === "string") return modelOf({ model: factory, config, base_url, args });
  const made = typeof factory === "function" ? (factory as Maker)({ ...args, ...definedOnly({ base_url }) }) : factory;
  return getModel(made as ModelLike, { config });
}

/** Solvers or scorers from a spec's steps. `named` builds those that are given by name. */
export async function madeSteps<T>(
  steps: readonly ResolvedStep[] | undefined,
  named: (parts: readonly (T | NamedPart)[], load: Load) => Promise<Written<T>[]>,
  load: Load,
): Promise<Written<T>[] | undefined> {
  const made: Written<T>[] = [];
  for (const step of steps ?? []) {
    const {
      name,
      factory = name,
      args,
    } = isLive(step) ? { name: undefined, factory: undefined, args: {} } : (step as NamedStep);
    if (typeof factory === "string") {
      made.push(...(await named([{ name: factory, args: args as JsonObject }], load)));
      continue;
    }
    const values = [factory ? await (factory as Maker)(args) : step].flat();
    if (!values.every((value) => typeof value === "function"))
      throw new InputError("A solver or scorer is a name, or a function.");
    made.push(...values.map((value) => ({ value: value as T, args })));
  }
  return steps && made;
}
