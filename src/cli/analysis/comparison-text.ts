import type { Comparison } from "../../analysis/compare/compare.js";
import type { Interval } from "../../analysis/compare/estimate.js";
import type { RateEstimate, VariantResult } from "../../analysis/compare/variants.js";
import { grouped } from "../../core/grouped.js";
import { markdownTable, markdownText } from "../../core/markdown.js";
import { counted, plural } from "../../core/text.js";
import { oneLine, shortPath } from "../output.js";
import { dollars } from "../progress.js";
import { scriptedLines, section } from "../report-parts.js";
import { table } from "../table.js";

export interface Style {
  heading(text: string): string[];
  table(rows: string[][]): string[];
  /** A line, with others that belong under it. */
  item(text: string, details?: string[]): string[];
}

export const PLAIN: Style = {
  heading: (text) => [text],
  table,
  item: (text, details = []) => [text, ...details.map((line) => `  ${line}`)],
};

export const MARKDOWN: Style = {
  heading: (text) => [`## ${markdownText(text)}`, ""],
  table: markdownTable,
  item: (text, details = []) => [`- ${markdownText(text)}`, ...details.map((line) => `  - ${markdownText(line)}`)],
};

type Pair = Comparison["pairs" | "rate_pairs"][number];

export const figure = (value: number): string =>
  value !== 0 && Math.abs(value) < 0.0005 ? value.toPrecision(1) : value.toFixed(Math.abs(value) < 100 ? 3 : 1);
const signed = (value: number): string => `${value > 0 ? "+" : ""}${figure(value)}`;
const percent = (value: number): string => `${Number((100 * value).toFixed(1))}%`;
const range = (interval: Interval | null, text = figure): string => interval?.map(text).join(" to ") ?? "-";

function rateText(estimate: RateEstimate | undefined): string {
  if (!estimate) return "-";
  const { rate, interval, errors, unscanned } = estimate;
  const parts = [
    rate !== null && `${percent(rate)} (${range(interval, percent)})`,
    errors > 0 && plural(errors, "error"),
  ];
  return [...parts, unscanned > 0 && `${unscanned} unscanned`].filter(Boolean).join(", ");
}

/** More rates than this get a table of their own. */
const RATES_BESIDE = 2;

function rateRows(results: readonly VariantResult[], scanners: readonly string[]): string[][] {
  const rows = scanners.flatMap((name) =>
    results.map(({ variant, rates }, index) => [index === 0 ? name : "", variant, rateText(rates[name])]),
  );
  return [["Scanner", "Variant", "Rate (95% interval)"], ...rows];
}

function variantRows(results: readonly VariantResult[], scanners: readonly string[]): string[][] {
  const rows = results.flatMap(({ variant, scores, rates, errors, total_tokens, cost_usd }) => {
    const cost = cost_usd === null ? "unknown" : dollars({ cost_usd });
    const whole = [counted(errors), counted(total_tokens), cost, ...scanners.map((name) => rateText(rates[name]))];
    const scored = Object.entries(scores).map(([name, each]) => [
      name,
      figure(each.score),
      range(each.interval),
      counted(each.n),
    ]);
    return (scored.length > 0 ? scored : [["-", "-", "-", "0"]]).map((cells, index) =>
      index === 0 ? [variant, ...cells, ...whole] : ["", ...cells, ...whole.map(() => "")],
    );
  });
  return [["Variant", "Scorer", "Score", "95% interval", "Samples", "Errors", "Tokens", "Cost", ...scanners], ...rows];
}

function pairLines(pair: Pair, style: Style): string[] {
  const { a, b, n, difference, interval, up, down, flipped, changed_inputs, statement } = pair;
  const name = "scorer" in pair ? pair.scorer : `${pair.scanner} rate`;
  const size = difference === null ? "no figure" : signed(difference);
  const bounds = interval ? `95% interval ${range(interval, signed)}; ` : "";
  const flips = flipped.map(
    (flip) => `${oneLine(flip.sample_id, 40)} (${Number(figure(flip.a))} → ${Number(figure(flip.b))})`,
  );
  const rest = up + down - flips.length;
  const listed = flips.length > 0 ? `: ${flips.join(", ")}${rest > 0 ? ` and ${rest} more` : ""}` : "";
  return style.item(`${name}, ${b} minus ${a}: ${size} (${bounds}${plural(n, "shared sample")})`, [
    statement,
    ...(up + down > 0 ? [`Flipped ${up} up and ${down} down${listed}.`] : []),
    ...(changed_inputs > 0
      ? [`${changed_inputs} of the shared ids have another input, so they may not be the same samples.`]
      : []),
  ]);
}

/** What a variant's figures leave out, if anything. */
export function gapsOf({ status, errors, missing, scores }: VariantResult): string[] {
  return [
    ...(status === "success" ? [] : [status === "started" ? "it has not ended" : `its status is ${status}`]),
    ...(errors > 0 ? [`${errors} errored`] : []),
    ...(missing > 0 ? [`${missing} not run`] : []),
    ...Object.entries(scores).flatMap(([name, { unscored }]) =>
      unscored > 0 ? `${unscored} unscored by ${name}` : [],
    ),
    ...(Object.keys(scores).length === 0 ? ["it has no numeric score"] : []),
  ];
}

function notes({ variants, pairs, rate_pairs, unrated, superseded, skipped }: Comparison): string[] {
  const tests = pairs.length + rate_pairs.length;
  const unpriced = variants.some(({ cost_usd, status }) => cost_usd === null && status !== "started");
  const [older, ...more] = superseded;
  return [
    ...(tests > 3
      ? [`These are ${tests} comparisons. Where there is no true difference, 1 in 20 still seems real.`]
      : []),
    ...(unpriced ? ["For a cost that is unknown, give --price MODEL=INPUT,OUTPUT in dollars per million tokens."] : []),
    ...(older
      ? [
          `Left out, as another log of the same task and settings counts: ${shortPath(older)}${more.length > 0 ? ` and ${more.length} more` : ""}.`,
        ]
      : []),
    ...Object.entries(unrated).map(([key, why]) => `${key} has no rate of findings: ${why}.`),
    ...skipped.map(({ path, reason }) => `Skipped ${shortPath(path)}: ${oneLine(reason, 300)}`),
    ...scriptedLines(variants.map(({ model }) => model)),
  ];
}

export function comparisonLines(comparison: Comparison, style: Style): string[] {
  const tasks = grouped(comparison.variants, ({ task }) => task).flatMap((results) => {
    const [{ task }] = results;
    const pairs = [...comparison.pairs, ...comparison.rate_pairs].filter((pair) => pair.task === task);
    const gaps = results.flatMap((result) =>
      gapsOf(result).length > 0 ? style.item(`${result.variant} is incomplete: ${gapsOf(result).join(", ")}.`) : [],
    );
    const scanners = [...new Set(results.flatMap(({ rates }) => Object.keys(rates)))];
    const fit = scanners.length <= RATES_BESIDE;
    return [
      ...section([...style.heading(task), ...style.table(variantRows(results, fit ? scanners : []))]),
      ...section(fit ? [] : style.table(rateRows(results, scanners))),
      ...section(gaps),
      ...section(pairs.flatMap((pair) => pairLines(pair, style))),
    ];
  });
  return [...tasks, ...section(notes(comparison).flatMap((note) => style.item(note)))].slice(1);
}
