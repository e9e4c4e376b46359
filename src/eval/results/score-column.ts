import { messageOf } from "../../core/errors.js";
import { isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import { type Metric, metricsOn, type Observation, unmatchedMetrics } from "../../core/metrics.js";
import type { Score } from "../../core/score.js";
import { plural, shorten } from "../../core/text.js";
import { countedAs } from "./combine.js";
import { type EpochReducer, reduced } from "./reducers.js";

export interface EvalMetric {
  name: string;
  value: number;
  params: JsonObject;
}

export interface Figures {
  /** The key within map values. Undefined for plain values. */
  field?: string;
  scored_samples: number;
  unscored_samples: number;
  metrics: Record<string, EvalMetric>;
}

function fieldsOf(value: JsonValue): [string | undefined, JsonValue][] {
  return isRecord(value) ? Object.entries(value) : [[undefined, value]];
}

const hasNoNumber = (value: JsonValue): boolean =>
  value != null && !Number.isNaN(value) && countedAs(value) === undefined;

/** The numbers of one scorer under one reducer. */
export class ScoreColumn {
  readonly #observations = new Map<string | undefined, Observation[]>();
  /** The first instance of each kind of trouble, and how many samples had it. */
  readonly #troubles = new Map<"value" | "reducer", { example: string; count: number }>();
  #samples = 0;

  constructor(
    private readonly key: string,
    private readonly reducer: EpochReducer,
    private readonly metrics: readonly Metric[],
  ) {}

  #note(kind: "value" | "reducer", example: string): void {
    const trouble = this.#troubles.get(kind) ?? { example, count: 0 };
    trouble.count++;
    this.#troubles.set(kind, trouble);
  }

  add(id: string | number, metadata: JsonObject, scores: readonly Score[], epochs: number): Score {
    this.#samples++;
    let score: Score;
    try {
      score = reduced(this.reducer, scores, epochs);
    } catch (error) {
      this.#note("reducer", `sample ${id}: ${messageOf(error)}`);
      return { value: null, explanation: `The reducer ${this.reducer.name} failed: ${messageOf(error)}` };
    }
    const read = (this.reducer.numeric ? scores : [score]).flatMap(({ value }) => fieldsOf(value));
    const odd = read.find(([, value]) => hasNoNumber(value));
    if (odd) this.#note("value", `${shorten(JSON.stringify(odd[1]), 60)} in sample ${id}`);
    for (const [field, each] of fieldsOf(score.value)) {
      const value = countedAs(each);
      if (field === undefined && value === undefined) continue;
      const observations = this.#observations.get(field) ?? [];
      if (value !== undefined) observations.push({ value, metadata });
      this.#observations.set(field, observations);
    }
    return score;
  }

  #computed(
    field: string,
    observations: readonly Observation[],
    warn: (message: string) => void,
  ): Record<string, EvalMetric> {
    const seen = new Map<string, number>();
    const entries = metricsOn(this.metrics, field).flatMap((metric): [string, EvalMetric][] => {
      const { name, params = {} } = metric;
      const nth = (seen.get(name) ?? 0) + 1;
      seen.set(name, nth);
      try {
        const value = observations.length > 0 ? metric.compute(observations) : Number.NaN;
        return Number.isFinite(value) ? [[nth > 1 ? `${name}${nth}` : name, { name, value, params }]] : [];
      } catch (error) {
        warn(`The metric ${name} of ${this.key} failed: ${messageOf(error)}`);
        return [];
      }
    });
    return Object.fromEntries(entries);
  }

  figures(warn: (message: string) => void): Figures[] {
    for (const [kind, { example, count }] of this.#troubles) {
      const samples = plural(count, "sample");
      warn(
        kind === "value"
          ? `${this.key} gave ${samples} a value that no number stands for, such as ${example}. Such a value is unscored.`
          : `The reducer ${this.reducer.name} left ${samples} of ${this.key} unscored, such as ${example}`,
      );
    }
    const names = [...this.#observations.keys()].map((field) => field ?? this.key);
    for (const message of unmatchedMetrics(this.key, this.metrics, names)) warn(message);
    const fields = this.#observations.size > 0 ? [...this.#observations] : [[undefined, []] as const];
    return fields.map(([field, observations]) => ({
      field,
      scored_samples: observations.length,
      unscored_samples: this.#samples - observations.length,
      metrics: this.#computed(field ?? this.key, observations, warn),
    }));
  }
}
