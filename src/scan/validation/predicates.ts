import type { JsonValue } from "../../core/json.js";
import type { Result } from "../result.js";

/** One verdict, or one for each key of a map target. */
export type Valid = boolean | Record<string, boolean>;
export type PredicateFunction = (result: Result, target: JsonValue) => Valid | Promise<Valid>;

export const ORDERINGS = {
  gt: (value: number, target: number) => value > target,
  gte: (value: number, target: number) => value >= target,
  lt: (value: number, target: number) => value < target,
  lte: (value: number, target: number) => value <= target,
};

export const TEXT_TESTS = {
  contains: (value: string, target: string) => value.includes(target),
  startswith: (value: string, target: string) => value.startsWith(target),
  endswith: (value: string, target: string) => value.endsWith(target),
  icontains: (value: string, target: string) => value.toLowerCase().includes(target.toLowerCase()),
  iequals: (value: string, target: string) => value.toLowerCase() === target.toLowerCase(),
};

export type PredicateName = "eq" | "ne" | keyof typeof ORDERINGS | keyof typeof TEXT_TESTS;

export const PREDICATE_NAMES = ["eq", "ne", ...Object.keys(ORDERINGS), ...Object.keys(TEXT_TESTS)] as PredicateName[];

export function isOrdering(name: PredicateName): name is keyof typeof ORDERINGS {
  return name in ORDERINGS;
}
