import { canonicalJson, isRecord, type JsonValue } from "../../core/json.js";
import { parseJson } from "../../storage/document-json.js";
import { booleanIn } from "../../storage/table-values.js";
import { isPositive, type Result } from "../result.js";
import type { Observation } from "./figures.js";

export interface Target {
  value: JsonValue;
  /** The target as typed, for a value that is text. */
  text: string;
}

export function mismatch(value: JsonValue, target: Target, fix: string): Error {
  const brief = (item: JsonValue): string => JSON.stringify(item).replace(/^(.{60}).+$/, "$1...");
  return new Error(`The value ${brief(value)} cannot be compared with the target ${brief(target.value)}. ${fix}`);
}

export function numberIn({ value }: Target): number | undefined {
  if (typeof value === "number") return value;
  return typeof value === "string" && /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(value) ? Number(value) : undefined;
}

/** Spreadsheets and word processors curl quotes and lengthen dashes as one types. */
const straight = (text: string): string =>
  text
    .normalize()
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/[–—]/g, "-")
    .replace(/\u00a0/g, " ");

const binary = (expected: boolean, actual: boolean): Observation => ({
  kind: "binary",
  valid: expected === actual,
  expected,
  actual,
});

/** A single-label judge gives a letter as its value, and the label's text as its answer. */
function asLabel(letter: string, label: string, { text }: Target): Observation {
  // Where the labels are letters themselves, such as grades, a letter in the file means the label.
  const names = /^[a-z]$/i.test(label) ? [label] : [label, letter];
  const valid = names.some((name) => straight(name).toLowerCase() === straight(text).toLowerCase());
  return { kind: "classes", valid, expected: straight(text), actual: label, names: names.map(straight) };
}

function asText({ answer }: Result, value: string, target: Target): Observation {
  if (/^[A-Z]$/.test(value) && answer && answer !== value) {
    const said = typeof target.value === "boolean" ? booleanIn(answer) : undefined;
    return said === undefined ? asLabel(value, answer, target) : binary(target.value === true, said);
  }
  if (typeof target.value === "boolean") {
    const said = isPositive(value) ? booleanIn(value) : false;
    if (said === undefined) throw mismatch(value, target, "Label it with the text that it should be.");
    return binary(target.value, said);
  }
  if (typeof target.value === "object") throw mismatch(value, target, "Label it with text.");
  const valid = straight(value) === straight(target.text);
  return { kind: "classes", valid, expected: straight(target.text), actual: straight(value) };
}

function asList({ answer }: Result, value: JsonValue[], target: Target): Observation {
  const parsed = typeof target.value === "string" ? parseJson(target.value) : undefined;
  const written = parsed?.ok ? parsed.value : target.value;
  const parts = isPositive(target.text) ? target.text.split(",").map((part) => part.trim()) : [];
  const expected: unknown[] = Array.isArray(written) ? written : parts;
  const items = (list: unknown[]): string[] =>
    list.map((item) => (typeof item === "string" ? item : canonicalJson(item)));
  // A multi-label judge names its labels in no particular order.
  const form = (list: unknown[]): string => JSON.stringify(answer === undefined ? items(list) : items(list).sort());
  return { kind: "checks", valid: form(expected) === form(value) };
}

/** Compares for equality, reading the target as the kind of thing that the value is. Throws if it is not one. */
export function observeEqual(result: Result, target: Target): Observation {
  const { value } = result;
  if (typeof value === "string") return asText(result, value, target);
  if (isRecord(value)) {
    if (!isRecord(target.value)) throw mismatch(value, target, "Give a target for each field, as target_KEY.");
    return { kind: "checks", valid: canonicalJson(value) === canonicalJson(target.value) };
  }
  const number = numberIn(target);
  if (typeof value === "number" && number !== undefined) {
    return { kind: "numbers", valid: value === number, expected: number, actual: value };
  }
  const expected = booleanIn(String(number ?? target.text));
  if (expected !== undefined) return binary(expected, isPositive(value));
  if (Array.isArray(value)) return asList(result, value, target);
  if (value === null && typeof target.value === "string") {
    const valid = !isPositive(target.text);
    return { kind: "classes", valid, expected: straight(target.text), actual: "none" };
  }
  if (value === null) return { kind: "checks", valid: false };
  throw mismatch(value, target, `Label it with ${typeof value === "number" ? "a number" : "true or false"}.`);
}
