import { isRecord, type JsonObject, type JsonValue } from "../core/json.js";

export interface Reference {
  type: "message" | "event";
  /** How the explanation names it, such as "[M3]". */
  cite?: string;
  id: string;
  /** A part of what was cited: by default its start. A scan adds it, so that the cite still reads when its source is gone. */
  excerpt?: string;
}

export interface Result {
  uuid?: string;
  value: JsonValue;
  answer?: string;
  explanation?: string;
  metadata?: JsonObject;
  references?: Reference[];
  label?: string;
  /** Stored as `value_type`. A "resultset" has a list of results as its value. */
  type?: string;
}

/** The members of a result set, or else the result alone. */
export function resultsOf(result: Result): Result[] {
  if (result.type !== "resultset" || !Array.isArray(result.value)) return [result];
  return (result.value as unknown[]).flatMap((member) => (isRecord(member) ? resultsOf(member as never) : []));
}

/** Sets within the set are flattened, since readers expand one level only. */
export function resultSet(results: readonly Result[]): Result {
  return { type: "resultset", value: results.flatMap(resultsOf) as never };
}

/** Whether a value reports a finding: anything but null, false, 0, "", "none", [] and {}. */
export function isPositive(value: JsonValue | undefined): boolean {
  if (typeof value === "string") return value !== "" && value.toLowerCase() !== "none";
  return typeof value === "object" && value !== null ? Object.keys(value).length > 0 : Boolean(value);
}

/** A judge's label is in `answer`, and its value is only a letter. */
export function isFinding({ value, answer = "" }: Result): boolean {
  return isPositive(value) && !(typeof value === "string" && /^(none|no|false)$/i.test(answer));
}

/** The values of `value_type` that say how a stored value is to be read. Any other is the scanner's own. */
export const VALUE_TYPES = ["null", "boolean", "number", "string", "array", "object", "resultset"];

export function valueTypeOf(value: JsonValue): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : typeof value;
}

/** Applies `change` to a result, or to each member of a result set. */
export function mapResults(result: Result, change: (member: Result) => Result): Result {
  return result.type === "resultset" ? { ...result, ...resultSet(resultsOf(result).map(change)) } : change(result);
}
