import type { GrowEstimate } from "../../claims/grow/estimate.js";
import { type GrowOutcome, grow as growCells } from "../../claims/grow/grow.js";
import { counted, pastedWord, plural } from "../../core/text.js";
import { EXIT, oneLine, printJson, printLines } from "../output.js";
import { type Display, dollars, progressDisplay } from "../progress.js";
import { section, titled } from "../report-parts.js";
import { cellTable } from "./cell-table.js";
import { type RunFlags, runOptions, spendLines, stopCode } from "./run-flags.js";

interface GrowFlags extends RunFlags {
  cell?: string[];
  guidance?: string;
  maxConcurrent?: number;
  dryRun?: boolean;
  display?: Display;
}

function estimateLines({ cells, usage, most_calls, models }: GrowEstimate): string[] {
  if (cells.length === 0) return ["There is nothing to grow."];
  return [
    `Would review ${plural(cells.length, "cell")} with ${models.join(", ")}:`,
    ...cells.map((id) => `  ${id}`),
    "",
    `If nothing is disputed: ${plural(usage.calls, "call")}, about ${counted(usage.input_tokens)} tokens in, ${dollars(usage)}.`,
    `If everything is: ${plural(most_calls, "call")}.`,
    "Each use of a tool adds a call, and evidence lengthens the prompts. --max-cost and --max-calls set a limit.",
  ];
}

function nextStep({ complete, cells, remaining }: GrowOutcome): string[] {
  const stalled = cells.find(({ status }) => status === "STALLED");
  if (!complete) return ["Not finished. To go on from here, run inquest claims grow again with the same flags."];
  if (remaining.length > 0) return [`Next, for ${plural(remaining.length, "other cell")}: inquest claims grow`];
  if (stalled)
    return [`Next: inquest claims grow --cell ${pastedWord(stalled.cell_id)} --guidance "What to do differently"`];
  const deferred = cells.find(({ status, waiting_for }) => status === "DEFER_OPEN" && !waiting_for);
  if (deferred)
    return [
      `Next: inquest claims report, or to review a cell again: inquest claims grow --cell ${pastedWord(deferred.cell_id)}`,
    ];
  return cells.length > 0 ? ["Next: inquest claims report"] : [];
}

function outcomeLines(outcome: GrowOutcome): string[] {
  const undecided = outcome.cells.filter(({ reason, queue_state }) => reason && queue_state !== "done");
  return [
    ...cellTable(outcome.cells),
    ...titled(
      "Undecided:",
      undecided.map(({ cell_id, reason = "" }) => `${cell_id}: ${oneLine(reason, 200)}`),
    ),
    ...titled(
      "Failed:",
      outcome.errors.map(({ cell_id, error }) => `${cell_id}: ${oneLine(error, 300)}`),
    ),
    ...section([...spendLines(outcome), ...nextStep(outcome)]),
  ];
}

export async function grow(flags: GrowFlags): Promise<void> {
  const { cell: cells, colony, guidance, maxConcurrent } = flags;
  const options = { ...(await runOptions(flags)), cells, colony, guidance, maxConcurrent };
  if (flags.dryRun) {
    const estimate = await growCells({ ...options, dryRun: true });
    return flags.json ? printJson(estimate) : printLines(estimateLines(estimate));
  }
  const display = progressDisplay(flags.display);
  const outcome = await growCells({ ...options, onProgress: (progress) => display.update(() => progress) }).finally(
    display.end,
  );
  if (!outcome.complete) process.exitCode = outcome.stop ? stopCode(outcome.stop, options.signal) : EXIT.incomplete;
  return flags.json ? printJson(outcome) : printLines(outcomeLines(outcome));
}
