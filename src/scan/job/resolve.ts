import { InputError } from "../../core/errors.js";
import { suggest } from "../../core/suggest.js";
import type { ModelContext } from "../../models/scope.js";
import { contextOf, modelOf } from "../../models/settings.js";
import type { ValidationSet } from "../validation/set.js";
import { loadJobFile } from "./job-file.js";
import { mergeSettings, ONLY_SCANNER, validationByKey } from "./layers.js";
import { checkKeys, type NamedScanner, nameScanners } from "./named-scanners.js";
import type { Recipe } from "./recipe.js";
import type { ScanSettings } from "./settings.js";

export interface ResolvedScan {
  settings: ScanSettings;
  scanners: NamedScanner[];
  models: ModelContext;
  maxTranscripts: number;
}

const DEFAULT_MAX_TRANSCRIPTS = 25;

function modelsOf(settings: ScanSettings, maxTranscripts: number): ModelContext {
  const { model, modelBaseUrl, modelArgs, modelConfig, modelRoles, cache = true } = settings;
  const { "": ownPrice, ...prices } = settings.prices ?? {};
  if (typeof model !== "string" && (modelBaseUrl || modelArgs)) {
    throw new InputError("A base URL and model arguments need a model that is given by name. Pass --model.");
  }
  if (ownPrice && !model)
    throw new InputError("A price with no model's name needs --model. Or write --price NAME=IN,OUT.");
  const own =
    typeof model === "string" ? modelOf({ model, base_url: modelBaseUrl, args: modelArgs }) : model && modelOf(model);
  return contextOf({
    model: own,
    roles: modelRoles,
    config: { max_connections: maxTranscripts, ...modelConfig },
    prices: own && ownPrice ? { ...prices, [own.name]: ownPrice } : prices,
    cache,
  });
}

/** Reads the job's file, and builds the scanners and models. */
export async function resolveScan(recipe: Recipe, warn: (message: string) => void): Promise<ResolvedScan> {
  const { defaults, file, args, options } = recipe;
  const [stray] = Object.keys(args);
  if (!file && stray) throw new InputError(`The argument "${stray}" needs a job file that exports defineScan().`);
  const job = file ? await loadJobFile(file, args, warn) : { settings: {}, scanners: [] };
  const named = [...job.scanners, ...(await nameScanners(options.scanners ?? []))];
  const scanners = named.length > 0 ? named : await nameScanners(defaults.scanners ?? []);
  if (scanners.length === 0)
    throw new InputError("Nothing to scan for. Name a file of scanners, or pass --grep or --ask.");
  checkKeys(scanners);
  const settings = mergeSettings(defaults, job.settings, options);
  // Some transcripts are always being read, so a few more than the connections keep those all busy.
  const forConnections = Math.ceil(1.25 * (settings.modelConfig?.max_connections ?? 0));
  const maxTranscripts = settings.maxTranscripts ?? Math.max(DEFAULT_MAX_TRANSCRIPTS, forConnections);
  return { settings, scanners, models: modelsOf(settings, maxTranscripts), maxTranscripts };
}

/** The validation sets that `settings` names, by scanner key. Those of `optional` may be for scanners of other scans. */
export async function validationSets(
  settings: ScanSettings,
  keys: readonly string[],
  optional: ScanSettings = {},
): Promise<Record<string, ValidationSet>> {
  const sets: Record<string, ValidationSet> = {};
  for (const [given, source] of Object.entries(validationByKey(settings))) {
    const key = given === ONLY_SCANNER && keys.length === 1 ? keys[0] : given;
    if (key === undefined || !keys.includes(key)) {
      if (validationByKey(optional)[given] === source) continue;
      const problem = given
        ? `There is no scanner "${given}" to validate.`
        : "Say which scanner to validate: -V KEY:FILE.";
      throw new InputError(`${problem} ${given ? suggest(given, keys) : `The keys are ${keys.join(", ")}.`}`);
    }
    const { checkValidationSet, validationSet } = await import("../validation/set.js");
    sets[key] =
      typeof source === "string" ? await validationSet(source) : checkValidationSet(`Validation of ${key}`, source);
  }
  return sets;
}
