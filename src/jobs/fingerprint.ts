import { keyOf } from "../core/hash.js";
import type { JsonValue } from "../core/json.js";

export interface Description {
  /** The value as JSON, with each function as a placeholder. */
  data: JsonValue;
  /** The source of those functions. */
  code: string[];
}

/** Splits settings into data and code. A built-in function stands for itself through its `toJSON`. */
export function describe(settings: unknown): Description {
  const code: string[] = [];
  const json = JSON.stringify(settings, (_key, value: unknown) => {
    if (typeof value === "bigint" || value instanceof RegExp) return String(value);
    if (value instanceof Map || value instanceof Set) return [...value];
    if (typeof value !== "function") return value;
    code.push(String(value));
    return "<function>";
  });
  return { data: JSON.parse(json ?? "null") as JsonValue, code };
}

/** Where in a user's module something is defined. */
export interface Origin {
  file: string;
  export: string;
  /** The keys, or the indexes, of the other scanners inside that export. */
  siblings?: readonly string[];
}

/**
 * Changes when what `settings` would do changes. For code with a known origin that includes the constants, functions
 * and local modules it uses; for other code, only the functions' own text.
 */
export async function fingerprint(settings: unknown, origin?: Origin): Promise<string> {
  const { data, code } = describe(settings);
  if (code.length === 0 || !origin) return keyOf([data, code]);
  const { codeBehind } = await import("./code-behind.js");
  return keyOf([data, await codeBehind(origin)]);
}
