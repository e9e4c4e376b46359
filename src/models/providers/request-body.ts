import { isRecord, type JsonObject } from "../../core/json.js";

function merge(base: unknown, over: unknown): unknown {
  if (!isRecord(base) || !isRecord(over)) return over;
  return { ...base, ...Object.fromEntries(Object.entries(over).map(([key, value]) => [key, merge(base[key], value)])) };
}

/** Half of a character, as a careless cut leaves it, makes vendors reject the whole body. Only such a half is escaped. */
export function wellFormed(body: string): string {
  if (!body.includes("\\ud")) return body;
  return body.replace(/\\(?:\\|ud[89a-f]\w\w)/g, (found) => (found.length === 2 ? found : "\ufffd"));
}

/** Lays fields over a JSON body. Objects merge at every depth, as Google nests all its settings in one. */
export function mergedBody(body: string, ...layers: (JsonObject | undefined)[]): string {
  const used = layers.filter((layer) => layer && Object.keys(layer).length > 0);
  return used.length === 0 ? body : JSON.stringify(used.reduce(merge, JSON.parse(body)));
}
