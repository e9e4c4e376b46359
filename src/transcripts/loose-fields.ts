import { isRecord, type JsonObject } from "../core/json.js";

// Other programs' files change shape between versions, so a field of the wrong type reads as absent.

export function asText(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

export function asNumber(value: unknown): number | undefined {
  return typeof value === "number" && Number.isFinite(value) ? value : undefined;
}

export function asObject(value: unknown): JsonObject {
  return isRecord(value) ? (value as JsonObject) : {};
}

export function asObjects(value: unknown): JsonObject[] {
  return Array.isArray(value) ? (value.filter(isRecord) as JsonObject[]) : [];
}

/** An ISO 8601 time in UTC. One with no zone is taken as UTC, so that it reads the same on every machine. */
export function asTime(value: unknown): string | undefined {
  if (typeof value !== "string") return undefined;
  if (value.length === 24 && /^\d{4}-\d\d-\d\dT.*Z$/.test(value)) return value;
  const time = Date.parse(/[T ]\d\d:[\d:.]+$/.test(value) ? `${value}Z` : value);
  return Number.isNaN(time) ? undefined : new Date(time).toISOString();
}
