export type JsonValue = string | number | boolean | null | JsonValue[] | JsonObject;
export type JsonObject = { [key: string]: JsonValue };

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** JSON with sorted keys, so that equal values give equal text. */
export function canonicalJson(value: unknown): string {
  // Most keys are made from flat lists, and a replacer takes several times as long.
  if (Array.isArray(value) && value.every((item) => typeof item !== "object" || item === null))
    return JSON.stringify(value);
  return JSON.stringify(value, (_key, item: unknown) =>
    isRecord(item) ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item,
  );
}

const OWN_FIELD = { enumerable: true, writable: true, configurable: true };

/** A copy without the keys that hold null or undefined, so that spreading it overrides nothing by accident. */
export function definedOnly<T extends object>(record: T): { [K in keyof T]?: NonNullable<T[K]> } {
  const defined: { [K in keyof T]?: NonNullable<T[K]> } = {};
  for (const name of Object.keys(record) as (keyof T)[]) {
    const value = record[name];
    if (value == null) continue;
    // To assign under this name would set the copy's prototype.
    if (name === "__proto__") Object.defineProperty(defined, name, { value, ...OWN_FIELD });
    else defined[name] = value;
  }
  return defined;
}

/** Every string inside a value, at any depth, in order. */
export function* stringsIn(value: unknown): Generator<string> {
  if (typeof value === "string") yield value;
  else if (typeof value === "object" && value !== null) for (const item of Object.values(value)) yield* stringsIn(item);
}

/** Options in the snake_case of files, under their names in code. Those that are null are left out. */
export function camelKeys(record: object): Record<string, unknown> {
  const camel = (name: string): string => name.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(definedOnly(record)).map(([name, value]) => [camel(name), value]));
}
