import { definedOnly } from "../../core/json.js";
import { isData } from "../spec/live.js";
import { overlay } from "./merge.js";

type Fields = Record<string, unknown>;
type Maybe<T> = T | null | undefined;

/** These merge by key. Any other field is taken whole from the most specific layer that has it. */
const MERGED = ["args", "model_args", "extra_args", "config", "metadata", "flow_metadata"];

/** The defaults that apply to a thing with any of these names, least specific first. */
export function layersFor<T>(names: readonly unknown[], plain: Maybe<T>, byPrefix: Maybe<Record<string, T>>): T[] {
  const matching = Object.entries(byPrefix ?? {})
    .filter(([prefix]) => names.some((name) => typeof name === "string" && name.startsWith(prefix)))
    .sort(([a], [b]) => a.length - b.length);
  return [...(plain ? [plain] : []), ...matching.map(([, layer]) => layer)];
}

/** One record from layers, of which the last wins. */
export function stacked<T extends Fields>(layers: readonly T[]): T {
  const result: Fields = {};
  for (const layer of layers) {
    // A name and a factory say together what is made, so neither may come from another layer.
    if (layer.name || layer.factory) Object.assign(result, { name: undefined, factory: undefined });
    for (const [field, value] of Object.entries(layer)) {
      if (MERGED.includes(field)) result[field] = overlay(result[field], value, [field]);
      else if (field === "model_roles") result[field] = { ...(result[field] as Fields), ...(value as Fields) };
      else result[field] = value ?? result[field];
    }
  }
  return definedOnly(result) as T;
}

/** Takes a factory's bound arguments out into `field`, and a factory that is only a name as the name. */
export function unbound<T extends { name?: Maybe<string>; factory?: unknown }>(
  record: T,
  field: "args" | "model_args" = "args",
): T {
  const { factory, ...rest }: Fields = record;
  if (isData(factory)) {
    const args = overlay(factory.args, rest[field], [field]);
    return unbound({ ...record, factory: factory.factory, [field]: args }, field);
  }
  return typeof factory === "string" && !record.name ? ({ ...rest, name: factory } as T) : record;
}
