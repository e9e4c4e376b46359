import type { TaskProgress } from "../../eval/run/report.js";
import type { RunOptions } from "../../eval/run/run-tasks.js";
import type { FlowReport } from "../../flow/run/run.js";
import { NO_USAGE, sumUsage } from "../../models/usage.js";
import type { OutputFlags } from "../flags.js";
import { interruptSignal } from "../interrupt.js";
import { complain, EXIT, oneLine, printJson, printLines, warn } from "../output.js";
import { type Display, dollars, progressDisplay } from "../progress.js";
import { table } from "../table.js";
import { reportLines, taskLabel } from "./report.js";

function totals(tasks: readonly TaskProgress[]) {
  const sum = (field: "total" | "done" | "reused" | "errors"): number =>
    tasks.reduce((total, task) => total + task[field], 0);
  const usage = tasks.reduce((total, task) => sumUsage(total, task.usage), NO_USAGE);
  return {
    total: sum("total"),
    done: sum("done"),
    reused: Math.min(sum("reused"), sum("done")),
    errors: sum("errors"),
    usage,
  };
}

/** A line for each task that fits in `height`, those that are running first. */
function taskLines(tasks: readonly TaskProgress[], height: number): string[] {
  if (tasks.length < 2) return [];
  const byUrgency =
    tasks.length > height
      ? tasks.toSorted((a, b) => Number(b.status === "running") - Number(a.status === "running"))
      : tasks;
  const rows = byUrgency.slice(0, Math.max(0, height)).map((task) => {
    const errors = task.errors > 0 ? `${task.errors} failed` : "";
    return [taskLabel(task), task.model, `${task.done}/${task.total}`, dollars(task.usage), task.status, errors];
  });
  return table(rows);
}

type Work = (options: RunOptions) => Promise<FlowReport>;

/** Runs tasks with a progress display, says what stopped them, and sets the exit code. */
export async function watchedTasks(kind: Display | undefined, work: Work): Promise<FlowReport> {
  const display = progressDisplay(kind);
  const signal = interruptSignal();
  const onProgress = (tasks: readonly TaskProgress[]): void =>
    display.update(
      () => totals(tasks),
      (height) => taskLines(tasks, height),
    );
  const report = await work({ signal, onWarning: warn, onProgress }).finally(display.end);
  const stops = new Map(
    [...report.tasks, ...(report.scan ? [report.scan] : [])].flatMap(({ stop }) =>
      stop ? [[stop.message, stop.reason]] : [],
    ),
  );
  for (const [message, reason] of stops) {
    if (reason === "model" || reason === "outage") complain(oneLine(message, 1000));
    if (reason === "budget") warn(message);
  }
  process.exitCode = report.complete ? EXIT.done : signal.aborted ? EXIT.interrupted : EXIT.incomplete;
  return report;
}

/** The same, and prints how they ended. */
export async function watchTasks(
  flags: OutputFlags & { display?: Display },
  work: Work,
  linesOf: (report: FlowReport) => string[] | Promise<string[]> = reportLines,
): Promise<FlowReport> {
  const report = await watchedTasks(flags.display, work);
  await (flags.json ? printJson(report) : printLines(await linesOf(report)));
  return report;
}
