import type { JsonFields } from "../../storage/json-fields.js";
import { MAX_DEPTH, TOO_DEEP } from "../../storage/text-limits.js";
import type { Fields } from "./shape.js";

/** Replaces the references inside a value with their text, in place. Resolve a value once: text may look like one. */
export type Resolve = (value: unknown) => unknown;

function keyOf(text: string): string | undefined {
  if (text.startsWith("attachment://")) return text.slice("attachment://".length);
  return text.startsWith("tc://") ? text.slice("tc://".length) : undefined;
}

/** Decodes only the attachments that are referred to. A reference to none is the model's own text, and stays. */
export function attachmentResolver(sample: JsonFields): Resolve {
  const texts = new Map<string, unknown>();
  let attachments: JsonFields | undefined;

  function resolveText(text: string): string {
    const key = keyOf(text);
    if (key === undefined) return text;
    attachments ??= sample.object("attachments") ?? sample.object("transcript")?.object("content");
    if (!texts.has(key)) texts.set(key, attachments?.get(key));
    const found = texts.get(key);
    return typeof found === "string" ? found : text;
  }

  function resolve(value: unknown, depth: number): unknown {
    if (typeof value === "string") return resolveText(value);
    if (depth > MAX_DEPTH) throw new RangeError(TOO_DEEP);
    if (Array.isArray(value)) {
      for (let index = 0; index < value.length; index++) value[index] = resolve(value[index], depth + 1);
    } else if (typeof value === "object" && value !== null) {
      const record = value as Fields;
      for (const name in record) {
        const resolved = resolve(record[name], depth + 1);
        if (resolved !== record[name]) record[name] = resolved;
      }
    }
    return value;
  }

  return (value) => resolve(value, 0);
}
