import { isRecord, type JsonObject } from "../../core/json.js";

export type Fields = Record<string, unknown>;

function describe(value: unknown): string {
  if (value === null) return "null";
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "an object";
  return typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : String(value);
}

export function wrongShape(place: string, expected: string, value: unknown): Error {
  return new Error(value === undefined ? `${place} is missing` : `${place} is ${describe(value)}, not ${expected}`);
}

export function recordAt(place: string, value: unknown): Fields {
  if (!isRecord(value)) throw wrongShape(place, "an object", value);
  return value;
}

/** An absent or null list is an empty one. */
export function listAt(place: string, value: unknown): unknown[] {
  if (value != null && !Array.isArray(value)) throw wrongShape(place, "a list", value);
  return value ?? [];
}

export function textAt(place: string, record: Fields, name: string): string {
  const value = record[name];
  if (typeof value !== "string") throw wrongShape(`${place}.${name}`, "text", value);
  return value;
}

/** For a name or an id, which may be absent. */
export function checkScalar(place: string, record: Fields, name: string): void {
  if (typeof record[name] === "object") throw wrongShape(`${place}.${name}`, "text", record[name]);
}

export function optionalText(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

export function optionalNumber(value: unknown): number | undefined {
  return typeof value === "number" && Number.isFinite(value) ? value : undefined;
}

export function objectOrEmpty(value: unknown): JsonObject {
  return isRecord(value) ? (value as JsonObject) : {};
}

/** Removes a record's own null fields in place, except one that holds the user's data. */
export function dropNulls(record: Fields, except?: string): Fields {
  for (const name in record) if (record[name] === null && name !== except) delete record[name];
  return record;
}
