import { isSecretField, withoutCredentials } from "../../core/credentials.js";
import type { JsonObject, JsonValue } from "../../core/json.js";
import { publicUrl } from "../../models/settings.js";
import { isTransport } from "../../models/transport.js";
import { objectOrEmpty, optionalText } from "../../transcripts/inspect/shape.js";
import type { StoredHeader } from "../../transcripts/inspect/stored-header.js";

const recordsIn = (list: JsonValue | undefined): JsonObject[] => (Array.isArray(list) ? list.map(objectOrEmpty) : []);
const bareName = (name: JsonValue | undefined): string => String(name).replace(/^.*[/@]/, "");
const namesOf = (records: JsonObject[], field: string): string | null =>
  records.map((record) => bareName(record[field])).join("+") || null;
const only = (record: JsonValue | undefined, keep: (name: string) => boolean): JsonObject =>
  Object.fromEntries(Object.entries(objectOrEmpty(record)).filter(([name, value]) => value !== null && keep(name)));
const samplingOf = (config: JsonValue | undefined): JsonObject => only(config, (name) => !isTransport(name));

/** Later parts keep their own name before a setting that an earlier part has too. */
function flattened(parts: readonly [owner: string, settings: JsonValue | undefined][]): JsonObject {
  const flat = new Map<string, JsonValue>();
  for (const [owner, settings] of parts) {
    for (const [name, value] of Object.entries(withoutCredentials(only(settings, (name) => !isSecretField(name))))) {
      let free = name;
      while (flat.has(free)) free = `${owner}.${free}`;
      flat.set(free, value);
    }
  }
  return Object.fromEntries(flat);
}

/** What belongs to a log's model, and says nothing when set beside another model's. */
export function modelSettingsOf({ document }: StoredHeader): JsonObject {
  const { model_base_url, model_args } = objectOrEmpty(document.eval);
  const url = optionalText(model_base_url);
  return flattened([
    ["model", { base_url: url ? publicUrl(url) : null }],
    ["model", model_args],
  ]);
}

/** All else in a log's header that can change a sample's outcome, by short names. */
export function settingsOf({ document }: StoredHeader): JsonObject {
  const [spec, plan] = [objectOrEmpty(document.eval), objectOrEmpty(document.plan)];
  const [steps, scorers] = [recordsIn(plan.steps), recordsIn(spec.scorers)];
  // Early logs name their scorers only in their results.
  const scorer = namesOf(scorers, "name") ?? namesOf(recordsIn(objectOrEmpty(document.results).scores), "scorer");
  const roles = Object.entries(objectOrEmpty(spec.model_roles)).flatMap(([role, given]): [string, JsonValue][] => {
    const { model = given, config } = objectOrEmpty(given);
    const settings = Object.entries(samplingOf(config));
    return [[role, model], ...settings.map(([name, value]): [string, JsonValue] => [`${role}.${name}`, value])];
  });
  const sandbox = Array.isArray(spec.sandbox) ? spec.sandbox[0] : objectOrEmpty(spec.sandbox).type;
  return flattened([
    ["task", spec.task_args],
    ["config", { ...samplingOf(spec.model_generate_config), ...samplingOf(plan.config) }],
    ["task", { solver: namesOf(steps, "solver"), scorer, sandbox: sandbox ?? null }],
    ["task", { version: spec.task_version || null, dataset: objectOrEmpty(spec.dataset).name ?? null }],
    ["task", only(spec.config, (name) => /._limit$/.test(name))],
    ["role", Object.fromEntries(roles)],
    ...steps.map((step): [string, JsonValue | undefined] => [bareName(step.solver), step.params_passed ?? step.params]),
    ...scorers.map(({ name, options }): [string, JsonValue | undefined] => [bareName(name), options]),
  ]);
}
