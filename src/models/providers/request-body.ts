import { isRecord, type JsonObject } from "../../core/json.js";

function merge(base: unknown, over: unknown): unknown {
  if (!isRecord(base) || !isRecord(over)) return over;
  return { ...base, ...Object.fromEntries(Object.entries(over).map(([key, value]) => [key, merge(base[key], value)])) };
}

/** Lays fields over a JSON body. Objects merge at every depth, as Google nests all its settings in one. */
export function mergedBody(body: string, ...layers: (JsonObject | undefined)[]): string {
  const used = layers.filter((layer) => layer && Object.keys(layer).length > 0);
  return used.length === 0 ? body : JSON.stringify(used.reduce(merge, JSON.parse(body)));
}
