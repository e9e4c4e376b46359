import { counted, plural } from "../../core/text.js";
import type { FlowSurvey } from "../../flow/run/run.js";
import { taskLabel } from "../eval/report.js";
import { shortPath } from "../output.js";
import { dollars } from "../progress.js";
import { section, titled } from "../report-parts.js";
import { skippedLines } from "../skipped.js";
import { table } from "../table.js";

function scanLines(scan: NonNullable<FlowSurvey["scan"]>, isDryRun: boolean): string[] {
  const { location, complete, transcripts, not_yet_made, scanners, skipped } = scan;
  const rows = Object.entries(scanners).map(([key, { reused, to_scan, estimate }]) => [
    ...[key, counted(reused), counted(to_scan)],
    ...(isDryRun ? [dollars(estimate)] : []),
  ]);
  const state = location ? `${complete ? "complete" : "incomplete"}: ${shortPath(location)}` : "not begun";
  const leftOut = `The scan's ${isDryRun ? "counts and estimate" : "counts"} leave out ${plural(not_yet_made, "sample")} whose logs are still to be written. None is scanned twice.`;
  return [
    ...section([`Scan of ${plural(transcripts, "transcript")}, ${state}`]),
    ...section(table([["Scanner", "Reused", "To scan", ...(isDryRun ? ["Estimate"] : [])], ...rows])),
    ...section(not_yet_made > 0 ? [leftOut] : []),
    ...skippedLines(skipped),
  ];
}

export function surveyLines({ log_dir, tasks, estimate, foreign_logs, scan }: FlowSurvey, isDryRun: boolean): string[] {
  const complete = tasks.filter(({ status }) => status === "complete").length;
  const rows = tasks.map((task) => [
    ...[taskLabel(task), task.model, counted(task.samples), counted(task.reused), counted(task.to_run)],
    ...(isDryRun ? [dollars(task.estimate)] : []),
    task.reasons.join("; ") || "complete",
  ]);
  const cost =
    estimate.cost_usd === null ? "at a price that is unknown (see --price)" : `for about ${dollars(estimate)}`;
  const caveat =
    "A task with no samples yet counts as one call and a short reply for each: agents and reasoning cost far more.";
  return [
    `${isDryRun ? "Dry run: " : ""}${plural(tasks.length, "task")}, ${complete} complete in ${shortPath(log_dir)}. No call was made.`,
    ...section(
      table([["Task", "Model", "Samples", "Reused", "To run", ...(isDryRun ? ["Estimate"] : []), "State"], ...rows]),
    ),
    ...(scan ? scanLines(scan, isDryRun) : []),
    ...titled("Logs of no task in the spec:", foreign_logs.map(shortPath)),
    ...section(isDryRun && estimate.calls > 0 ? [`About ${plural(estimate.calls, "call")} ${cost}.`, caveat] : []),
  ];
}
