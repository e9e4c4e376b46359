import { messageOf } from "../../core/errors.js";
import { isRecord, type JsonObject } from "../../core/json.js";
import { type Metric, metadataFor, metricsOn, type Observation, unmatchedMetrics } from "../../core/metrics.js";
import { plural } from "../../core/text.js";
import type { TranscriptInfo } from "../../core/transcript.js";
import { type Result, resultsOf } from "../result.js";

/** By group, then by metric. A group is a label, a field of a structured value, or else the scanner's key. */
export type MetricValues = Record<string, Record<string, number>>;

/** Gathers one scanner's values for its metrics. Errors never reach it. */
export class ScannerMetrics {
  readonly #groups = new Map<string, Observation[]>();
  #leftOut = 0;

  constructor(
    private readonly key: string,
    private readonly metrics: readonly Metric[],
  ) {}

  add(result: Result, { metadata: own, ...fields }: TranscriptInfo): void {
    const sample = isRecord(own.sample_metadata) ? own.sample_metadata : {};
    const metadata = metadataFor(this.metrics, { ...fields, ...own, ...sample } as JsonObject);
    for (const { label, value } of resultsOf(result)) {
      const named = isRecord(value) ? Object.entries(value) : [[undefined, value] as const];
      // A judge's letter "C" is a label, not Inspect's grade for correct, so text is never read as a number.
      const numbers = named.filter(([, each]) => typeof each === "number" || typeof each === "boolean");
      if (numbers.length === 0) this.#leftOut++;
      for (const [field, each] of numbers) {
        const group = [label, field].filter(Boolean).join(".") || this.key;
        const observations = this.#groups.get(group) ?? [];
        observations.push({ value: Number(each), metadata });
        this.#groups.set(group, observations);
      }
    }
  }

  /** A metric that is not defined for the values, or fails, is left out. The scan's results do not depend on it. */
  values(warn: (message: string) => void): MetricValues {
    if (this.#leftOut > 0) {
      warn(
        `The metrics of ${this.key} leave out ${plural(this.#leftOut, "value")} that no number stands for. See valueToFloat.`,
      );
    }
    for (const message of unmatchedMetrics(this.key, this.metrics, [...this.#groups.keys()])) warn(message);
    const values: MetricValues = {};
    for (const [group, observations] of this.#groups) {
      for (const { name, compute } of metricsOn(this.metrics, group)) {
        try {
          const value = compute(observations);
          if (Number.isFinite(value)) values[group] = { ...values[group], [name]: value };
        } catch (error) {
          warn(`The metric ${name} of ${this.key} failed: ${messageOf(error)}`);
        }
      }
    }
    return values;
  }
}
