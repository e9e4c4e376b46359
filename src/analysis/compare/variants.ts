import { grouped } from "../../core/grouped.js";
import type { JsonObject } from "../../core/json.js";
import { rateFromSums } from "../../core/rate.js";
import type { Database } from "../../sql/database.js";
import { errorOf, type Interval, type Moments, scoreInterval } from "./estimate.js";
import { rowsOf } from "./tables.js";

interface ScoreEstimate {
  /** The mean over samples of each one's mean over its epochs. */
  score: number;
  /** Samples with a score in some epoch. */
  n: number;
  stderr: number | null;
  interval: Interval | null;
  /** Epochs of samples that ended without error, and have no number from this scorer. */
  unscored: number;
}

export interface RateEstimate {
  /** Null when the scanner failed on all. */
  rate: number | null;
  /** Transcripts that were scanned without error. */
  n: number;
  positives: number;
  interval: Interval | null;
  errors: number;
  unscanned: number;
}

/** One task under one variant. `samples`, `errors` and `missing` count every epoch. */
export interface VariantResult {
  task: string;
  variant: string;
  model: string;
  settings: JsonObject;
  run_id: string;
  log: string;
  status: string;
  samples: number;
  errors: number;
  /** Planned, and not in the log. */
  missing: number;
  total_tokens: number;
  cost_usd: number | null;
  scores: Record<string, ScoreEstimate>;
  rates: Record<string, RateEstimate>;
}

interface Measure extends Moments {
  run_id: string;
  kind: "score" | "rate";
  name: string;
  values: number;
  positives: number;
  failed: number;
  all_binary: boolean;
  each_binary: boolean;
  sumMM: number;
  sumMY: number;
  sumYY: number;
}

const RUNS = `
  SELECT r.task, r.variant, r.model, settings, run_id, log, status, count(s.run_id) AS samples, count(s.error) AS errors,
    greatest(0, coalesce(r.samples * r.epochs, 0) - count(s.run_id)) AS missing,
    coalesce(r.total_tokens, sum(s.total_tokens), 0) AS total_tokens, cost_usd
  FROM runs r LEFT JOIN samples s USING (run_id) WHERE NOT superseded
  GROUP BY r.rowid, r.task, r.variant, r.model, settings, run_id, log, status, r.samples, r.epochs, r.total_tokens, cost_usd
  ORDER BY r.rowid`;

const MEASURES = `
  SELECT * FROM (
    SELECT run_id, kind, name, count(mean) AS n, favg(mean) AS mean, var_samp(mean) AS variance, sum(m) AS "values",
      sum(y) AS positives, sum(failed) AS failed, bool_and(mean IN (0, 1)) AS all_binary,
      bool_and(is_binary) AS each_binary, sum(m * m) AS "sumMM", sum(m * y) AS "sumMY", sum(y * y) AS "sumYY"
    FROM means GROUP BY ALL
  ) LEFT JOIN (SELECT scorer AS name, min(rowid) AS place FROM scores GROUP BY ALL) USING (name)
  ORDER BY place, name`;

function scoreOf(measure: Measure, ended: number): ScoreEstimate {
  const { n, mean: score, values, all_binary, each_binary } = measure;
  const interval = scoreInterval(measure, all_binary, each_binary);
  return { score, n, stderr: errorOf(measure), interval, unscored: ended - values };
}

function rateOf(
  { values: n, positives, n: clusters, failed, sumMM, sumMY, sumYY }: Measure,
  samples: number,
): RateEstimate {
  const { rate = null, interval = null } = rateFromSums({ n, positives, clusters, sumMM, sumMY, sumYY }) ?? {};
  return { rate, n, positives, interval, errors: failed, unscanned: samples - n - failed };
}

/** Needs the table `means`. Each task's variants come together. */
export async function variantResults(database: Database): Promise<VariantResult[]> {
  const runs = await rowsOf<Omit<VariantResult, "scores" | "rates">>(database, RUNS);
  const byRun = new Map(
    grouped(await rowsOf<Measure>(database, MEASURES), ({ run_id }) => run_id).map((own) => [own[0].run_id, own]),
  );
  return grouped(runs, ({ task }) => task)
    .flat()
    .map((run) => {
      const own = byRun.get(run.run_id) ?? [];
      const scored = own.filter(({ kind, n }) => kind === "score" && n > 0);
      const scanned = own.filter(({ kind }) => kind === "rate");
      return {
        ...run,
        scores: Object.fromEntries(scored.map((each) => [each.name, scoreOf(each, run.samples - run.errors)])),
        rates: Object.fromEntries(scanned.map((each) => [each.name, rateOf(each, run.samples)])),
      };
    });
}
