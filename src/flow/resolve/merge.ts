import { canonicalJson } from "../../core/json.js";
import { depthInData, isData, mapLeaves, type Path } from "../spec/live.js";
import type { NormalSpec } from "../spec/normalise.js";
import type { FlowDependencies, FlowSpec } from "../spec/spec.js";

/** Their parts mean nothing apart: a range, a pair, a command line, a schema. */
const WHOLE_VALUES = new Set<unknown>(["limit", "sandbox", "uv_sync_args", "response_schema", "factory"]);

export const isWholeValue = (path: Path): boolean => WHOLE_VALUES.has(path.at(-1)) && depthInData(path) <= 0;

/** The items of `first`, then those of `second` that are not among them. Live values are compared by identity. */
export function joinLists(first: readonly unknown[], second: readonly unknown[], path: Path): unknown[] {
  const ids = new Map<unknown, number>();
  const idOf = (leaf: unknown): number => ids.get(leaf) ?? ids.set(leaf, ids.size).size - 1;
  const keyOf = (item: unknown): string => canonicalJson(mapLeaves(item, idOf, [...path, 0]));
  const seen = new Set(first.map(keyOf));
  return [...first, ...second.filter((item) => !seen.has(keyOf(item)))];
}

function merge(under: unknown, over: unknown, path: Path, lists: "join" | "replace"): unknown {
  if (over == null) return under === undefined ? over : under;
  if (isWholeValue(path)) return over;
  if (Array.isArray(under) && Array.isArray(over)) return lists === "join" ? joinLists(under, over, path) : over;
  if (!isData(under, path) || !isData(over, path)) return over;
  // One model's key, or one solver's arguments, must not pass to another.
  if (depthInData(path) < 0 && under.name && over.name && under.name !== over.name) return over;
  const fields = Object.entries(over).map(([key, value]) => [
    key,
    merge(Object.hasOwn(under, key) ? under[key] : undefined, value, [...path, key], lists),
  ]);
  return { ...under, ...Object.fromEntries(fields) };
}

/** Mappings merge by key at any depth, and null never overrides. */
export function overlay<T>(under: T, over: T, path: Path): T {
  return merge(under, over, path, "replace") as T;
}

/** Dependencies in the form that has room for every setting. */
export function dependenciesOf(written: FlowSpec["dependencies"]): FlowDependencies {
  if (Array.isArray(written)) return { additional_dependencies: written };
  const { additional_dependencies: packages, ...settings } = (written ?? {}) as FlowDependencies;
  return packages == null ? settings : { ...settings, additional_dependencies: [packages].flat() };
}

/** As `overlay`, with lists joined. */
export function mergeSpecs(included: NormalSpec, own: NormalSpec): NormalSpec {
  const forms = [included.dependencies, own.dependencies];
  const alike = (spec: NormalSpec): NormalSpec =>
    forms.every(Boolean) && !forms.every(Array.isArray)
      ? { ...spec, dependencies: dependenciesOf(spec.dependencies) }
      : spec;
  return merge(alike(included), alike(own), [], "join") as NormalSpec;
}
