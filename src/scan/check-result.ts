import { isRecord } from "../core/json.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import { shorten } from "../core/text.js";
import { type Result, resultSet, VALUE_TYPES, valueTypeOf } from "./result.js";

const TEXT_FIELDS = ["uuid", "answer", "explanation", "label", "type"] as const;

/** JSON would turn NaN into null and a Set into {}, each a wrong value that looks like a right one. */
function checkJson(field: string, value: unknown): void {
  JSON.stringify(value, (_key, item: unknown) => {
    const isLost =
      (typeof item === "number" && !Number.isFinite(item)) ||
      ["bigint", "function", "symbol"].includes(typeof item) ||
      [Map, Set, Promise, Error, RegExp].some((kind) => item instanceof kind);
    if (isLost) throw new TypeError(`The result's ${field} holds ${shorten(String(item), 60)}, which is not JSON.`);
    return item;
  });
}

function checkOne(result: unknown): Result {
  if (!isRecord(result) || result.value === undefined) {
    const found = isRecord(result) ? 'an object with no "value"' : shorten(String(result), 60);
    throw new TypeError(`A scanner must return { value: ... } or a list of those, not ${found}.`);
  }
  rejectUnknownOptions("A result", result, ["value", "metadata", "references", ...TEXT_FIELDS]);
  const { value, type, metadata, references } = result;
  checkJson("value", value);
  checkJson("metadata", metadata);
  const notText = TEXT_FIELDS.find((field) => result[field] != null && typeof result[field] !== "string");
  if (notText) throw new TypeError(`The result's ${notText} must be text.`);
  if (metadata != null && !isRecord(metadata)) throw new TypeError("The result's metadata must be an object.");
  const isReference = (item: unknown): boolean =>
    isRecord(item) && typeof item.id === "string" && (item.type === "message" || item.type === "event");
  if (references != null && !(Array.isArray(references) && references.every(isReference))) {
    throw new TypeError('The result\'s references must be a list of { type: "message" | "event", id }.');
  }
  if (type === "resultset" && Array.isArray(value)) return { ...result, ...resultSet(value.map(checkOne)) };
  const checked = result as Partial<Result> as Result;
  if (VALUE_TYPES.includes(String(type)) && type !== valueTypeOf(checked.value)) {
    throw new TypeError(`The result's type is "${type}", but its value is of type ${valueTypeOf(checked.value)}.`);
  }
  return checked;
}

/** What a scanner returned, as one result that can be stored. A list becomes a result set. */
export function checkResult(returned: unknown): Result {
  return Array.isArray(returned) ? resultSet(returned.map(checkOne)) : checkOne(returned);
}
