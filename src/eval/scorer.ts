import { InputError } from "../core/errors.js";
import { definedOnly } from "../core/json.js";
import { type Metric, type Metrics, mean, metricList, stderr } from "../core/metrics.js";
import type { Score } from "../core/score.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import type { Model } from "../models/model.js";
import type { TaskState } from "./state.js";

/** Gives a score. With no score, or a null value, the sample is unscored, which is never counted as wrong. */
export type Scorer = (
  state: TaskState,
  target: readonly string[],
) => Score | null | undefined | Promise<Score | null | undefined>;

export interface ScorerInfo {
  name: string;
  params: object;
  metrics: readonly Metric[];
  /** The models that it calls, when that is known. */
  models?(): Model[];
}

const infos = new WeakMap<Scorer, ScorerInfo>();

/** A scorer of Inquest's own. Its name and params stand for it in keys, so that an upgrade repeats no grading. */
export function builtInScorer(info: ScorerInfo, score: Scorer): Scorer {
  const params = definedOnly(info.params);
  infos.set(score, { models: () => [], ...info, params });
  return Object.assign(score, { toJSON: () => ({ name: info.name, params }) });
}

/** Names a scorer and its metrics, which default to the mean and its standard error. A plain function is a scorer too. */
export function scorer(options: { name: string; params?: object; metrics?: Metrics }, score: Scorer): Scorer {
  if (typeof score !== "function" || typeof options?.name !== "string") {
    throw new InputError(
      'scorer() takes its options and then a function: scorer({ name: "mine" }, (state, target) => ...).',
    );
  }
  rejectUnknownOptions("scorer()", options, ["name", "params", "metrics"]);
  const metrics = metricList("scorer()", options.metrics) ?? infoOf(score).metrics;
  const inner = infoOf(score);
  const { name, params = inner.params } = options;
  const named: Scorer = (state, target) => score(state, target);
  infos.set(named, { name, params, metrics, models: inner.models });
  return Object.assign(named, { toJSON: () => ({ params, score }) });
}

export function infoOf(score: Scorer): ScorerInfo {
  return infos.get(score) ?? { name: score.name || "scorer", params: {}, metrics: [mean(), stderr()] };
}

export const isScorer = (value: unknown): boolean => infos.has(value as Scorer);
