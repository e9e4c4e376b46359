import type { ZodType } from "zod";
import { InputError } from "../core/errors.js";
import type { Document } from "./document.js";
import { firstMismatch } from "./document-check.js";
import { booleanIn, numberIn } from "./table-values.js";

/** Each costs a pass over the document. Any that are left are reported by its check. */
const MOST_CHANGES = 1000;

function withValue(whole: unknown, [key, ...rest]: readonly PropertyKey[], value: unknown): unknown {
  if (key === undefined) return value;
  const part = withValue(Reflect.get(Object(whole), key), rest, value);
  return Array.isArray(whole) ? whole.with(Number(key), part) : { ...Object(whole), [key]: part };
}

/** A settings file's value, with `Yes` or `1` where the schema wants a boolean, and `"10"` or `0,5` a number, as meant. */
export function asMeant(written: unknown, schema: ZodType): unknown {
  let value = written;
  for (let changes = 0; changes < MOST_CHANGES; changes++) {
    const { path = [], found, wanted = [] } = firstMismatch(value, schema) ?? {};
    if (typeof found !== "string" && typeof found !== "number") break;
    const number = typeof found === "string" && wanted.includes("number") ? numberIn(found) : undefined;
    const meant = number ?? (wanted.includes("boolean") ? switchIn(found) : undefined);
    if (meant === undefined || meant === found) break;
    value = withValue(value, path, meant);
  }
  return value;
}

/** As `booleanIn`, with the `on` and `off` of YAML 1.1. */
export function switchIn(value: string | number): boolean | undefined {
  return booleanIn(String(value).replace(/^on$/i, "yes").replace(/^off$/i, "no"));
}

/** For a value that goes to a user's code, where no schema says whether it is text. As text it would pass for true. */
export function refuseBareNo({ isBare, place }: Document, value: unknown, keys: readonly PropertyKey[]): void {
  if (typeof value !== "string" || !/^(no|off)$/i.test(value) || !isBare(keys)) return;
  throw new InputError(`${place(keys)}  ${value} could be false or text. Write false, or "${value}" in quotes.`);
}
