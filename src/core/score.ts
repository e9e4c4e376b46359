import type { JsonObject, JsonValue } from "./json.js";

export interface Score {
  value: JsonValue;
  answer?: string;
  explanation?: string;
  /** Why the score is out of the ordinary, in Inspect's words: "no_response", "grader_failed" and so on. */
  reason?: string;
  metadata?: JsonObject;
}

const GRADES = new Map(Object.entries({ C: 1, P: 0.5, I: 0, N: 0 }));
const WORDS = new Map(Object.entries({ yes: 1, true: 1, no: 0, false: 0 }));

/** The number that Inspect reads a score as (C is 1, P 0.5, I and N 0), or undefined when it has none. */
export function numericValue(value: JsonValue | undefined): number | undefined {
  if (typeof value === "boolean") return Number(value);
  if (typeof value === "number") return Number.isNaN(value) ? undefined : value;
  if (typeof value !== "string") return undefined;
  const named = GRADES.get(value) ?? WORDS.get(value.toLowerCase());
  return named ?? (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(value.trim()) ? Number(value) : undefined);
}
