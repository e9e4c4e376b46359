import type { Comparison } from "../../analysis/compare/compare.js";
import { csvLine } from "../../core/csv.js";

const COLUMNS =
  "kind task name variant versus value low high stderr n errors total_tokens cost_usd verdict flipped".split(" ");

/** One table for all figures: `kind` is score, rate, score_difference or rate_difference. */
export function comparisonCsv({ variants, pairs, rate_pairs }: Comparison): string {
  const estimates = variants.flatMap(({ scores, rates, ...run }) => {
    const scored = Object.entries(scores).map(([name, each]) => ({
      ...run,
      ...each,
      kind: "score",
      name,
      value: each.score,
    }));
    return [
      ...(scored.length > 0 ? scored : [{ ...run, kind: "score", n: 0, interval: null }]),
      ...Object.entries(rates).map(([name, each]) => ({
        task: run.task,
        variant: run.variant,
        ...each,
        kind: "rate",
        name,
        value: each.rate,
      })),
    ];
  });
  const differences = [...pairs, ...rate_pairs].map((pair) => ({
    ...pair,
    ...("scorer" in pair
      ? { kind: "score_difference", name: pair.scorer }
      : { kind: "rate_difference", name: pair.scanner }),
    ...{
      variant: pair.b,
      versus: pair.a,
      value: pair.difference,
      flipped: pair.flipped.map(({ sample_id }) => sample_id),
    },
  }));
  const lines = [...estimates, ...differences].map(({ interval, ...rest }) => {
    const row: Record<string, unknown> = { ...rest, low: interval?.[0], high: interval?.[1] };
    return csvLine(COLUMNS.map((name) => row[name]));
  });
  return csvLine(COLUMNS) + lines.join("");
}
