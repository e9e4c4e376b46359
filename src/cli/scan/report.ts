import { counted, plural } from "../../core/text.js";
import type { Usage } from "../../models/usage.js";
import type { ScanStatus } from "../../scan/folder/summary.js";
import type { ScanEstimate } from "../../scan/run/estimate.js";
import { oneLine, shellPath } from "../output.js";
import { dollars } from "../progress.js";
import { scriptedLines, section, titled, usageText } from "../report-parts.js";
import { skippedLines } from "../skipped.js";
import { table } from "../table.js";
import { validationLines } from "../validation-report.js";
import { correctionLines, rateLines } from "./rate-report.js";

function spendLines({ usage, total_usage = usage, scanners }: ScanStatus & { total_usage?: Usage }): string[] {
  return [
    ...(usage.calls + usage.cached_calls > 0 ? [usageText(usage)] : []),
    ...(total_usage.calls > usage.calls ? [`With earlier runs: ${usageText(total_usage)}`] : []),
    ...scriptedLines(Object.values(scanners).flatMap(({ model_usage }) => Object.keys(model_usage))),
  ];
}

function countsTable({ scanners }: ScanStatus): string[] {
  const width = Object.values(scanners).some(({ pending }) => pending > 0) ? 5 : 4;
  const rows = Object.entries(scanners).map(([key, { scans, results, errors, pending }]) => [
    key,
    ...[scans, results, errors, pending].map(counted),
  ]);
  return table([["Scanner", "Scanned", "Findings", "Errors", "Pending"], ...rows].map((row) => row.slice(0, width)));
}

function metricLines({ scanners }: ScanStatus): string[] {
  return Object.entries(scanners).flatMap(([key, { metrics }]) =>
    Object.entries(metrics ?? {}).map(([group, values]) => {
      const figures = Object.entries(values).map(([name, value]) => `${name} ${Number(value.toPrecision(4))}`);
      return `${group === key ? key : `${key} (${group})`}: ${figures.join(", ")}`;
    }),
  );
}

function findingLines({ finding_examples, scanners }: ScanStatus): string[] {
  const rows = Object.keys(scanners).flatMap((key) => finding_examples.filter(({ scanner }) => scanner === key));
  return table(
    rows.map((each) => [each.scanner, each.transcript_id, oneLine(each.value, 24), oneLine(each.explanation, 120)]),
  );
}

export function statusLines(status: ScanStatus): string[] {
  const { location, complete, transcripts, scanners, skipped, error_examples } = status;
  const errors = error_examples.map(
    ({ scanner, transcript_id, kind, error }) => `${scanner} on ${transcript_id} (${kind}): ${oneLine(error, 300)}`,
  );
  const found = Object.values(scanners).some(({ results }) => results > 0);
  const next = complete
    ? `results ${shellPath(location)}${found ? " --findings" : ""}`
    : `resume ${shellPath(location)}`;
  return [
    `${plural(transcripts, "transcript")}, ${complete ? "complete" : "incomplete"}`,
    ...section(countsTable(status)),
    ...rateLines(status),
    ...titled("Metrics:", metricLines(status)),
    ...titled("First findings:", findingLines(status)),
    ...Object.entries(scanners).flatMap(([key, summary]) =>
      section(summary.validation ? [...validationLines(key, summary.validation), ...correctionLines(summary)] : []),
    ),
    ...titled("First errors:", errors),
    ...skippedLines(skipped),
    ...(complete || skipped.length === 0
      ? []
      : [`  Mend or remove these before you resume, or do without them: inquest scan complete ${shellPath(location)}`]),
    ...section(spendLines(status)),
    ...section([`Next: inquest scan ${next}`]),
  ];
}

export function estimateLines({ transcripts, scanners, skipped, estimate }: ScanEstimate): string[] {
  const rows = Object.entries(scanners).map(([key, { scans, estimate: own }]) => [
    key,
    ...[scans, own.calls, own.cached_calls, own.input_tokens].map(counted),
    own.cost_usd === null ? "unknown" : dollars(own),
  ]);
  const failing = Object.entries(scanners).filter(([, { errors }]) => errors > 0);
  const cost =
    estimate.cost_usd === null ? "at a price that is unknown (see --price)" : `for about ${dollars(estimate)}`;
  return [
    `Dry run: ${plural(transcripts, "transcript")}. No call was made.`,
    ...section(table([["Scanner", "Transcripts", "Calls", "Cached", "Tokens in", "Cost"], ...rows])),
    ...section(failing.map(([key, { errors }]) => `${key} fails on ${plural(errors, "transcript")} before any call.`)),
    ...skippedLines(skipped),
    ...section(
      estimate.calls > 0 ? [`${plural(estimate.calls, "call")} ${cost}. Retries and long reasoning come on top.`] : [],
    ),
  ];
}
