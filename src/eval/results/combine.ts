import { definedOnly, isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import { numericValue, type Score } from "../../core/score.js";

/** Takes at least one value, none of them null. */
export type Combine = (values: JsonValue[], epochs: number) => JsonValue;

/** The number that a value counts as in a metric. */
export function countedAs(value: JsonValue | undefined): number | undefined {
  const number = numericValue(value);
  return Number.isFinite(number) ? number : undefined;
}

/** Lists are combined place by place, and maps key by key. */
export function combined(given: readonly (JsonValue | undefined)[], epochs: number, combine: Combine): JsonValue {
  const values = given.flatMap((value) => (value == null || Number.isNaN(value) ? [] : [value]));
  const [first] = values;
  if (first === undefined) return null;
  if (values.every((value) => typeof value !== "object")) return combine(values, epochs);
  if (values.every((value): value is JsonObject => isRecord(value))) {
    const keys = [...new Set(values.flatMap(Object.keys))];
    const under = (key: string): JsonValue[] =>
      values.map((map) => (Object.hasOwn(map, key) ? map[key] : null) ?? null);
    return Object.fromEntries(keys.map((key) => [key, combined(under(key), epochs, combine)]));
  }
  const lists = values.filter((value) => Array.isArray(value));
  if (!Array.isArray(first) || lists.length < values.length || lists.some(({ length }) => length !== first.length)) {
    throw new TypeError("the values of one sample differ in shape");
  }
  return first.map((_, index) =>
    combined(
      lists.map((list) => list[index]),
      epochs,
      combine,
    ),
  );
}

/** A score with `value`, and with the words that all of `scores` share. */
export function scoreOver(scores: readonly Score[], value: JsonValue): Score {
  const [first] = scores;
  const shared = (field: "answer" | "explanation" | "reason"): string | undefined =>
    scores.every((score) => score[field] === first?.[field]) ? first?.[field] : undefined;
  const words = { answer: shared("answer"), explanation: shared("explanation"), reason: shared("reason") };
  return { value, ...definedOnly({ ...words, metadata: first?.metadata }) };
}
