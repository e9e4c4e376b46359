import { keyOf } from "../../core/hash.js";
import { describe, fingerprint, type Origin } from "../../jobs/fingerprint.js";
import { getModel } from "../../models/get-model.js";
import type { Model } from "../../models/model.js";
import type { PreparedTask } from "./prepare-task.js";

/** All of a model that determines its replies. Connections, retries, time-outs and keys are no part of it. */
export function modelKey(model: Model | undefined): string {
  return keyOf(model ? [describe(model), model.parts.backend.endpoint] : null);
}

/**
 * What a solver's use of "role NAME", "model NAME" or "scorers" comes to in this run. Which of them a solver uses shows only when
 * it runs, so a stored sample lists them, and holds while each comes to the same.
 */
export function currentUse(use: string, { models, scorers }: Pick<PreparedTask, "models" | "scorers">): string {
  if (use === "scorers") return keyOf(scorers.map(({ fingerprint }) => fingerprint));
  const { roles = {} } = models;
  const name = use.slice(use.indexOf(" ") + 1);
  if (use.startsWith("role ")) return modelKey(Object.hasOwn(roles, name) ? roles[name] : undefined);
  try {
    return keyOf(getModel(name).parts.backend.endpoint);
  } catch {
    // A model object, which has no endpoint that the environment could change.
    return "";
  }
}

/** A solver or scorer, with where its code is and what it was made from. */
export interface Written<T> {
  value: T;
  origin?: Origin;
  args?: unknown;
}

export function codeKey({ value, origin, args }: Written<unknown>): Promise<string> {
  return fingerprint({ value, args: describe(value).code.length > 0 ? args : undefined }, origin);
}

/** The origin of some fields of a task, without the code that only its other fields use. */
export function fieldsOf(origin: Origin | undefined, ...keep: string[]): Origin | undefined {
  return origin && { ...origin, focus: { beside: "dataset", keep } };
}
