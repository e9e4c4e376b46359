import type { Rate } from "../../core/rate.js";
import { counted, plural } from "../../core/text.js";
import type { ScannerSummary, ScanStatus } from "../../scan/folder/summary.js";
import type { Correction } from "../../scan/rates/correction.js";
import type { ScannerRates } from "../../scan/rates/tally.js";
import { plainText } from "../../scan/render/message.js";
import { oneLine } from "../output.js";
import { titled } from "../report-parts.js";
import { table } from "../table.js";

/** Only none is shown as 0%, and only all as 100%. */
function percent(share: number): string {
  const nearest = Math.min(share, 1 - share);
  return `${(100 * share).toFixed(nearest > 0 && nearest < 0.001 ? Math.min(6, Math.ceil(-Math.log10(nearest)) - 1) : 1)}%`;
}

const range = ([low, high]: Rate["interval"]): string => `${percent(low)} to ${percent(high)}`;
const HEADER = ["Rate", "95% interval", "Found", "Of", "Samples"];

function cells(rate: Rate | null): string[] {
  if (!rate) return HEADER.map(() => "-");
  return [percent(rate.rate), range(rate.interval), ...[rate.positives, rate.n, rate.clusters].map(counted)];
}

function series(key: string, { rate, label_rates = {} }: ScannerRates, hasRate: boolean): [string, Rate | null][] {
  const labels = Object.entries(label_rates).map(([label, each]): [string, Rate] => [
    `${key}: ${oneLine(label, 40)}`,
    each,
  ]);
  return hasRate ? [[key, rate], ...labels] : labels;
}

function wholeLines(scanners: [string, ScannerSummary][]): string[] {
  const rows = scanners.flatMap(([key, summary]) => [
    ...series(key, summary, summary.rate !== null).map(([name, rate]) => [name, ...cells(rate)]),
    ...(summary.input_rate ? [[`${key}, per ${summary.input_rate.input_type}`, ...cells(summary.input_rate)]] : []),
  ]);
  return [
    ...(rows.length > 0 ? table([["Scanner", ...HEADER], ...rows]) : []),
    ...scanners.flatMap(([key, { no_rate }]) => (no_rate ? `${key} has no rate of findings: ${no_rate}.` : [])),
  ];
}

function groupLines(scanners: [string, ScannerSummary][]): string[] {
  const fields = Object.keys(scanners.flatMap(([, { groups = [] }]) => groups)[0]?.by ?? {});
  const rows = scanners.flatMap(([key, { groups = [], no_rate }]) =>
    groups.flatMap((group) =>
      series(key, group, !no_rate).map(([name, rate]) => [
        name,
        ...Object.values(group.by).map((value) => (value === null ? "-" : oneLine(plainText(value), 200))),
        ...cells(rate),
        ...[group.errored, group.pending].map(counted),
      ]),
    ),
  );
  const header = ["Scanner", ...fields, ...HEADER, "Errored", "Pending"];
  return titled(`Rates by ${fields.join(", ")}:`, rows.length > 0 ? table([header, ...rows]) : []);
}

export function rateLines({ scanners }: ScanStatus): string[] {
  const all = Object.entries(scanners);
  return [...titled("Rates, of the transcripts scanned without error:", wholeLines(all)), ...groupLines(all)];
}

const PROBLEMS: Record<Extract<Correction, { ok: false }>["problem"], string> = {
  unknown_origin:
    "these cases are not known to be random. Draw some with inquest scan sample, or pass --random-labels if they are.",
  not_yes_or_no: "that takes targets that are yes, no or a label, and no predicate but eq.",
  unknown_class: "the scanner never gave this label. Write each target as a label's text, not its letter.",
  no_rate: "the scanner has no such rate to correct.",
  no_cases: "no label is of a random case of this scan.",
  no_positives: "no case that counts is labelled yes, so sensitivity is unknown. Label more.",
  no_negatives: "no case that counts is labelled no, so specificity is unknown. Label more.",
  chance: "on these cases the scanner cannot be told from chance. Improve it, or label more.",
};

function linesOf(each: Correction): string[] {
  const { label, labelled, counted: used, next_id, input_type, origin } = each;
  if (!each.ok && each.problem === "unknown_origin") return [`No corrected rate: ${PROBLEMS.unknown_origin}`];
  const name = label === null ? "rate" : `rate of ${oneLine(label, 40)}`;
  const why =
    next_id === undefined
      ? "The rest are not random cases with a result in this scan."
      : `A draw counts up to its first case with no label from the draw: ${oneLine(next_id, 80)}. inquest scan sample adds missing rows.`;
  const rest = used < labelled ? [`  Counted: ${used} of ${plural(labelled, "label")}. ${why}`] : [];
  if (!each.ok) return [`No corrected ${name}: ${PROBLEMS[each.problem]}`, ...rest];
  const unit = input_type === "transcript" ? "" : `, per ${input_type}`;
  return [
    `Corrected ${name}${unit}: ${percent(each.rate)} (95% interval ${range(each.interval)}), from ${percent(each.uncorrected.rate)} as scanned`,
    `  sensitivity ${percent(each.sensitivity)} and specificity ${percent(each.specificity)}, on ${plural(used, "case")} ${origin === "drawn" ? "drawn at" : "declared"} random`,
    ...rest,
  ];
}

/** They follow the scanner's validation figures. */
export function correctionLines({ corrected }: ScannerSummary): string[] {
  const lines = corrected?.flatMap(linesOf) ?? [`No corrected rate: ${PROBLEMS.unknown_origin}`];
  const once = corrected?.[0]?.origin === "unknown" ? lines.slice(0, 1) : lines;
  return once.map((line) => `  ${line}`);
}
