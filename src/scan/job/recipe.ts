import { withoutCredentials, withoutKeyFields } from "../../core/credentials.js";
import { canonicalJson, definedOnly, isRecord, type JsonObject } from "../../core/json.js";
import { publicConfig } from "../../models/config.js";
import type { ModelLike } from "../../models/get-model.js";
import { isSpec as isModelSpec, type ModelSpec, publicUrl } from "../../models/settings.js";
import type { AnyScanner } from "../definition.js";
import { specFor } from "./built-in.js";
import { mapPaths, mapValues, validationByKey } from "./layers.js";
import { isSpec } from "./named-scanners.js";
import type { ScannerSpec, ScanSettings } from "./settings.js";

/** Where a scan's settings come from. The file is read afresh each time, between the two layers. */
export interface Recipe {
  /** The environment's and the project's defaults. */
  defaults: ScanSettings;
  file?: string;
  args: JsonObject;
  /** The caller's own. */
  options: ScanSettings;
}

/** A recipe as plain JSON. `objects` names the options that had to be left out. */
export interface PlainRecipe extends Recipe {
  objects: (keyof ScanSettings)[];
}

const isNamed = (model: ModelLike | ModelSpec): boolean => typeof model === "string" || isModelSpec(model);

/** What another thread needs to build the same scanners. It holds the keys that the recipe does. */
export function plainRecipe(recipe: Recipe): PlainRecipe {
  const { transcripts, worklist, scanners, ...options } = recipe.options;
  const plain = (scanner: AnyScanner | ScannerSpec): ScannerSpec | undefined =>
    isSpec(scanner) ? scanner : specFor(scanner);
  const specs = Array.isArray(scanners)
    ? scanners.map(plain)
    : isRecord(scanners)
      ? mapValues(scanners as never, plain)
      : undefined;
  const sets = Object.values(validationByKey(options));
  const isObject = {
    scanners: Object.values(specs ?? {}).includes(undefined),
    model: options.model !== undefined && !isNamed(options.model),
    modelRoles: !Object.values(options.modelRoles ?? {}).every(isNamed),
    validation: sets.some((set) => typeof set !== "string" && typeof set.predicate === "function"),
  };
  const objects = (Object.keys(isObject) as (keyof typeof isObject)[]).filter((name) => isObject[name]);
  const kept = { ...options, scanners: specs, ...Object.fromEntries(objects.map((name) => [name, undefined])) };
  return { ...recipe, options: definedOnly(kept) as ScanSettings, objects };
}

function publicSpec(model: ModelLike | ModelSpec): ModelLike | ModelSpec {
  if (!isModelSpec(model)) return model;
  const { config, base_url, args } = model;
  return {
    ...model,
    config: publicConfig(config),
    base_url: base_url && publicUrl(base_url),
    args: args && withoutKeyFields(args),
  };
}

function publicSettings(settings: ScanSettings): ScanSettings {
  const { modelConfig, modelBaseUrl, modelArgs, modelRoles } = settings;
  return {
    ...settings,
    modelConfig: modelConfig && publicConfig(modelConfig),
    modelBaseUrl: modelBaseUrl && publicUrl(modelBaseUrl),
    modelArgs: modelArgs && withoutKeyFields(modelArgs),
    modelRoles: modelRoles && mapValues(modelRoles, publicSpec),
  };
}

/** What a scan's folder keeps: no key, and none of the limits that hold for one command only. */
export function storedRecipe(recipe: Recipe): PlainRecipe {
  const plain = plainRecipe(recipe);
  const { maxCost, maxCalls, failOnError, ...options } = plain.options;
  // Users' code reads these, so a key leaves a mark, by which a resume knows to ask for it.
  const args = withoutCredentials(plain.args);
  const marked = withoutCredentials(definedOnly({ scanners: options.scanners }) as JsonObject);
  return {
    ...plain,
    args,
    defaults: publicSettings(plain.defaults),
    options: { ...publicSettings(options), ...marked },
  };
}

/** Stored defaults with their keys back: each setting of `current` that differs from the stored one in its keys alone. */
export function withKeys(stored: ScanSettings, current: ScanSettings): ScanSettings {
  if (stored.model !== current.model) return stored;
  const shown = publicSettings(current);
  const alike = (["modelConfig", "modelBaseUrl", "modelArgs", "modelRoles"] as const).filter(
    (name) => canonicalJson(shown[name] ?? {}) === canonicalJson(stored[name] ?? {}),
  );
  return { ...stored, ...Object.fromEntries(alike.map((name) => [name, current[name]])) };
}

export function movedRecipe<R extends Recipe>(recipe: R, move: (path: string) => string): R {
  const { defaults, file, options } = recipe;
  return { ...recipe, defaults: mapPaths(defaults, move), file: file && move(file), options: mapPaths(options, move) };
}
