import { InputError } from "./errors.js";
import { canonicalJson, type JsonObject } from "./json.js";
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
