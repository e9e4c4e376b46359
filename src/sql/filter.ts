import { isRecord } from "../core/json.js";
import { sqlName } from "./database.js";
import type { ColumnType } from "./staged-table.js";

const NAME = String.raw`(?:"(?:[^"]|"")+"|[\p{L}_][\p{L}\p{N}_]*)`;
const NO_FIELD = String.raw`'(?:[^']|'')*'|--.*|/\*[^]*?\*/|\d[\w.]*`;
const TOKEN = new RegExp(String.raw`${NO_FIELD}|(${NAME}(?:\.(?:${NAME}|\d+)|\[\d+\])*)(\s*\()?`, "gu");
const STEP = new RegExp(String.raw`${NAME}|\d+`, "gu");

export interface ParsedFilter {
  /** The clause, with each path such as `sample_metadata.level` as one quoted column name. */
  sql: string;
  /** What might be columns, by name. Keywords are among them, and turn out to have no values. */
  paths: Map<string, string[]>;
}

/** Finds the fields that a WHERE clause reads, so that only those are staged, each under the type of its values. */
export function parseFilter(clause: string): ParsedFilter {
  const paths = new Map<string, string[]>();
  const sql = clause.replace(TOKEN, (token: string, path?: string, call?: string) => {
    if (path === undefined || call) return token;
    const steps = (path.match(STEP) ?? []).map((step) => step.replace(/^"|"$/g, "").replaceAll('""', '"'));
    const name = steps.join(".").toLowerCase();
    paths.set(name, steps);
    // "limit" is both a transcript's field and a keyword.
    return steps.length > 1 || name === "limit" ? sqlName(name) : token;
  });
  return { sql, paths };
}

/** Follows a path into a record. As in SQL, the case of a name does not matter. */
export function valueAt(record: unknown, path: readonly string[]): unknown {
  return path.reduce((value: unknown, step) => {
    if (Array.isArray(value)) return value[Number(step)];
    if (!isRecord(value)) return undefined;
    if (Object.hasOwn(value, step)) return value[step];
    return Object.entries(value).find(([key]) => key.toLowerCase() === step.toLowerCase())?.[1];
  }, record);
}

/** The narrowest type that holds a column's values so far and this one. */
export function widen(type: ColumnType | undefined, value: unknown): ColumnType {
  const number = Number.isSafeInteger(value) ? "integer" : "number";
  const own = typeof value === "boolean" ? "boolean" : typeof value === "number" ? number : "text";
  if (type === undefined || type === own) return own;
  return [type, own].every((each) => each === "integer" || each === "number") ? "number" : "text";
}
