import { InputError } from "./errors.js";
import { canonicalJson, isRecord, type JsonObject } from "./json.js";
import { clusteredErrorOf, meanOf, varianceOf } from "./statistics.js";
import { rejectUnknownOptions } from "./suggest.js";

/** One sample's score, or one scan result, as a number. */
export interface Observation {
  value: number;
  /** The sample's metadata. */
  metadata: JsonObject;
}

export interface Metric {
  name: string;
  /** Its options, for the log. */
  params?: JsonObject;
  /** The metadata keys that `compute` reads. Only these are kept for it. */
  metadataKeys?: readonly string[];
  /** A pattern, with * for any text, of the only labels and fields that it is for. */
  only?: string;
  /** NaN when the metric is not defined for these observations. */
  compute(observations: readonly Observation[]): number;
}

function over(name: string, compute: (values: number[]) => number): Metric {
  return { name, compute: (observations) => compute(observations.map(({ value }) => value)) };
}

/** Inspect reports the spread of a single value as 0. */
const spreadOf = (values: readonly number[]): number => (values.length === 1 ? 0 : varianceOf(values));

export const mean = (): Metric => over("mean", meanOf);

export const accuracy = (): Metric => over("accuracy", meanOf);

export const std = (): Metric => over("std", (values) => Math.sqrt(spreadOf(values)));

/** The standard error of the mean. `cluster` names a metadata key whose samples are not independent. */
export function stderr(options: { cluster?: string } = {}): Metric {
  rejectUnknownOptions("stderr()", options, ["cluster"]);
  const { cluster } = options;
  if (cluster === undefined) return over("stderr", (values) => Math.sqrt(spreadOf(values) / values.length));
  return {
    name: "stderr",
    params: { cluster },
    metadataKeys: [cluster],
    compute(observations) {
      const clusters = new Map<string, number[]>();
      for (const { value, metadata } of observations) {
        if (metadata[cluster] == null) throw new InputError(`stderr(): a sample has no "${cluster}" in its metadata.`);
        const key = canonicalJson(metadata[cluster]);
        const members = clusters.get(key) ?? [];
        members.push(value);
        clusters.set(key, members);
      }
      return clusters.size === 1 ? 0 : clusteredErrorOf([...clusters.values()]);
    },
  };
}

/** The part of a sample's metadata that some metrics read. */
export function metadataFor(metrics: readonly Metric[], metadata: JsonObject): JsonObject {
  const keys = metrics.flatMap((metric) => metric.metadataKeys ?? []);
  return Object.fromEntries(keys.map((key) => [key, metadata[key] ?? null]));
}

type ByName = Readonly<Record<string, readonly Metric[]>>;

/** Metrics for every label and field of a value, or a map from those (or patterns such as "*") to their own. */
export type Metrics = readonly (Metric | ByName)[] | ByName;

const isMetric = (value: unknown): value is Metric => isRecord(value) && typeof value.compute === "function";

export function metricList(owner: string, metrics: Metrics | undefined): Metric[] | undefined {
  if (metrics === undefined) return undefined;
  return [metrics].flat().flatMap((each) => {
    if (isMetric(each)) return each;
    const lists = isRecord(each) ? Object.entries(each) : [];
    if (lists.length > 0 && lists.every(([, list]) => Array.isArray(list) && list.every(isMetric))) {
      return lists.flatMap(([only, list]) => list.map((metric) => ({ ...metric, only })));
    }
    throw new InputError(
      `${owner}: "metrics" must be a list of metrics, such as [mean(), stderr()], or a map from labels to such lists.`,
    );
  });
}

/** Those of the metrics that apply to a label or field. */
export function metricsOn(metrics: readonly Metric[], name: string): Metric[] {
  const pattern = (only: string): RegExp =>
    new RegExp(`^${only.replace(/[\\^$.+?()[\]{}|]/g, "\\$&").replaceAll("*", ".*")}$`, "s");
  return metrics.filter(({ only }) => only === undefined || pattern(only).test(name));
}

/** A warning for each pattern that fits none of `names`. */
export function unmatchedMetrics(key: string, metrics: readonly Metric[], names: readonly string[]): string[] {
  const unmatched = metrics.filter(
    (metric) => names.length > 0 && names.every((name) => metricsOn([metric], name).length === 0),
  );
  return [
    ...new Set(unmatched.map(({ only }) => `${key} has metrics for "${only}", and no label or field of that name.`)),
  ];
}
