import { InputError } from "../../core/errors.js";
import type { JsonObject } from "../../core/json.js";
import { type Metric, metadataFor } from "../../core/metrics.js";
import type { Score } from "../../core/score.js";
import type { ScorerInfo } from "../scorer.js";
import { type EpochReducer, reducerNamed } from "./reducers.js";
import { type EvalMetric, ScoreColumn } from "./score-column.js";

/** An entry of `results.scores` in Inspect's log. */
export interface EvalScore {
  /** The scorer's key, or for map values the key within them. */
  name: string;
  scorer: string;
  /** Left out, as in Inspect, for the mean that applies when the task names no reducer. */
  reducer?: string;
  scored_samples: number;
  unscored_samples: number;
  params: object;
  metrics: Record<string, EvalMetric>;
}

export interface BoardOptions {
  epochs: number;
  reducers?: readonly EpochReducer[];
  /** In place of the scorers' own. */
  metrics?: readonly Metric[];
}

type Label = Pick<EvalScore, "scorer" | "reducer">;

const NO_METADATA: JsonObject = Object.freeze({});

export function checkReducers(reducers: readonly EpochReducer[], epochs: number): void {
  const short = reducers.find(({ needs = 1 }) => needs > epochs);
  if (short) {
    throw new InputError(`The reducer ${short.name} needs ${short.needs} epochs, not ${epochs}. Raise "epochs".`);
  }
}

/** Reduces each sample's epochs as they come, and keeps only the numbers that the metrics need. */
export class ScoreBoard {
  readonly #columns: { label: Label; params: object; column: ScoreColumn }[];
  readonly #metrics: readonly Metric[];
  readonly #epochs: number;

  constructor(scorers: readonly { key: string; info: ScorerInfo }[], { epochs, reducers = [], metrics }: BoardOptions) {
    checkReducers(reducers, epochs);
    this.#epochs = epochs;
    this.#metrics = metrics ?? scorers.flatMap(({ info }) => info.metrics);
    this.#columns = scorers.flatMap(({ key, info }) =>
      (reducers.length > 0 ? reducers : [undefined]).map((reducer) => ({
        label: { scorer: key, ...(reducer && { reducer: reducer.name }) },
        params: info.params,
        column: new ScoreColumn(key, reducer ?? reducerNamed("mean"), metrics ?? info.metrics),
      })),
    );
  }

  /** `epochs` are those that ended without an error. With none, the sample is errored: neither scored nor unscored. */
  add(
    sample: { id: string | number; metadata: JsonObject },
    epochs: readonly Record<string, Score | undefined>[],
  ): (Label & { score: Score })[] {
    if (epochs.length === 0) return [];
    const read = metadataFor(this.#metrics, sample.metadata);
    // It is kept for each sample, and most metrics read none.
    const metadata = Object.keys(read).length > 0 ? read : NO_METADATA;
    return this.#columns.map(({ label, column }) => {
      const scores = epochs.flatMap((epoch) => (Object.hasOwn(epoch, label.scorer) && epoch[label.scorer]) || []);
      return { ...label, score: column.add(sample.id, metadata, scores, this.#epochs) };
    });
  }

  scores(warn: (message: string) => void): EvalScore[] {
    // Each reducer of a scorer meets the same trouble.
    const warnings = new Set<string>();
    const scores = this.#columns.flatMap(({ label, params, column }) =>
      column
        .figures((message) => warnings.add(message))
        .map(({ field, ...figures }) => ({ name: field ?? label.scorer, ...label, params, ...figures })),
    );
    for (const message of warnings) warn(message);
    return scores;
  }
}
