import { InputError } from "../../core/errors.js";
import { canonicalJson, isRecord, type JsonValue } from "../../core/json.js";
import type { Score } from "../../core/score.js";
import { meanOf, medianOf, modeOf } from "../../core/statistics.js";
import { suggest } from "../../core/suggest.js";
import { checkOptions, checkValue, NUMBER, whole } from "../solvers/options.js";
import { type Combine, combined, countedAs, scoreOver } from "./combine.js";

/** Makes one score of a sample's epochs. */
export interface EpochReducer {
  name: string;
  /** `scores` are those that have a value, of `epochs` in all. A null value leaves the sample unscored. */
  reduce(scores: readonly Score[], epochs?: number): Score;
  /** @internal The fewest epochs that it can work with. */
  needs?: number;
  /** @internal It leaves out each value that stands for no number. */
  numeric?: boolean;
}

export type ReducerSpec = string | EpochReducer | EpochReducer["reduce"];

function over(name: string, combine: Combine): EpochReducer {
  return {
    name,
    reduce: (scores, epochs = scores.length) =>
      scoreOver(
        scores,
        combined(
          scores.map(({ value }) => value),
          epochs,
          combine,
        ),
      ),
  };
}

function overNumbers(name: string, combine: (numbers: number[], epochs: number) => number | null): EpochReducer {
  const reducer = over(name, (values, epochs) => {
    const numbers = values.flatMap((value) => countedAs(value) ?? []);
    return numbers.length > 0 ? combine(numbers, epochs) : null;
  });
  return { ...reducer, numeric: true };
}

interface PassOptions {
  /** The least value that passes. Defaults to 1. */
  value?: number;
}

type FromPasses = (passes: number, scored: number, epochs: number) => number | null;

function overPasses(owner: string, name: string, k: number, options: PassOptions, from: FromPasses): EpochReducer {
  checkValue(owner, "k", k, whole(1));
  checkOptions(owner, options, { value: NUMBER });
  const passesIn = (numbers: number[]): number => numbers.filter((each) => each >= (options.value ?? 1)).length;
  return {
    ...overNumbers(`${name}_${k}`, (numbers, epochs) => from(passesIn(numbers), numbers.length, epochs)),
    needs: k,
  };
}

/** 1 when `k` epochs pass, else 0. When that turns on epochs that have no score, the sample is unscored. */
export function atLeast(k: number, options: PassOptions = {}): EpochReducer {
  return overPasses("atLeast()", "at_least", k, options, (passes, scored, epochs) => {
    if (passes >= k) return 1;
    return passes + epochs - scored >= k ? null : 0;
  });
}

/** The chance that one of `k` tries passes (arXiv 2107.03374). With fewer than `k` scores the sample is unscored. */
export function passAt(k: number, options: PassOptions = {}): EpochReducer {
  return overPasses("passAt()", "pass_at", k, options, (passes, scored) => {
    if (scored < k) return null;
    let allFail = 1;
    for (let drawn = 0; drawn < k; drawn++) allFail *= Math.max(0, scored - passes - drawn) / (scored - drawn);
    return 1 - allFail;
  });
}

// Python counts true and 1 as one value.
const ballot = (value: JsonValue): string => canonicalJson(typeof value === "boolean" ? Number(value) : value);

function highest(values: JsonValue[]): JsonValue {
  const top = Math.max(...values.flatMap((value) => countedAs(value) ?? []));
  return values.find((value) => countedAs(value) === top) ?? null;
}

function majority(values: JsonValue[], epochs: number): JsonValue {
  const winner = modeOf(values, ballot) ?? null;
  return values.filter((value) => ballot(value) === ballot(winner)).length * 2 > epochs ? winner : null;
}

const PLAIN: readonly EpochReducer[] = [
  overNumbers("mean", meanOf),
  overNumbers("median", medianOf),
  over("mode", (values) => modeOf(values, ballot) ?? null),
  { ...over("max", highest), numeric: true },
  over("majority", majority),
];

export function reducerNamed(spec: ReducerSpec): EpochReducer {
  if (typeof spec === "function") return { name: spec.name || "custom", reduce: spec };
  if (typeof spec !== "string") {
    if (typeof spec?.name === "string" && typeof spec.reduce === "function") return spec;
    throw new InputError('A reducer is a name such as "mean", a function of the scores, or { name, reduce }.');
  }
  const name = spec.replace(/^inspect_ai\//, "");
  const [, family, k] = /^(at_least|pass_at)_(\d+)$/.exec(name) ?? [];
  if (family) return (family === "at_least" ? atLeast : passAt)(Number(k));
  const found = PLAIN.find((reducer) => reducer.name === name);
  if (found) return found;
  const known = [...PLAIN.map((reducer) => reducer.name), "at_least_2", "pass_at_2"];
  throw new InputError(`Unknown reducer "${spec}". ${suggest(name, known)}`);
}

/** Gives `reducer` the scores that have a value, of `count` that were asked for. With none, the result is unscored. */
export function reduced(reducer: EpochReducer, scores: readonly Score[], count: number): Score {
  const valued = scores.filter(({ value }) => value != null && !Number.isNaN(value));
  if (valued.length === 0) return scoreOver(scores, null);
  const score = reducer.reduce(valued, count);
  if (!isRecord(score) || score.value === undefined) throw new TypeError("a reducer must return { value: ... }");
  return score;
}
