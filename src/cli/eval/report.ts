import { counted } from "../../core/text.js";
import type { EvalReport, TaskReport } from "../../eval/run/report.js";
import { oneLine, shellPath, shortPath } from "../output.js";
import { dollars } from "../progress.js";
import { scriptedLines, section, titled, usageText } from "../report-parts.js";
import { table } from "../table.js";

export const taskLabel = ({ name, variant }: Pick<TaskReport, "name" | "variant">): string =>
  variant ? `${name} (${oneLine(variant, 60)})` : name;

const figure = (value: number): string =>
  Math.abs(value) < 1e-3 && value !== 0 ? value.toPrecision(2) : value.toFixed(3);

function scoreTexts({ metrics }: TaskReport): string[] {
  return Object.entries(metrics).map(([scorer, { stderr, ...others }]) => {
    const [first, ...rest] = Object.entries(others).map(([name, value]) => `${name} ${figure(value)}`);
    const error = stderr === undefined ? "" : `${first ? " ±" : "stderr"} ${figure(stderr)}`;
    return `${scorer}: ${[`${first ?? ""}${error}` || "no score", ...rest].join(", ")}`;
  });
}

function rowsOf(task: TaskReport): string[][] {
  const { model, status, samples, errors, pending, reused, usage } = task;
  const [first = "", ...more] = scoreTexts(task);
  const head = [
    taskLabel(task),
    model,
    status,
    `${counted(samples - errors - pending)}/${counted(samples)}`,
    counted(reused),
    dollars(usage),
  ];
  return [[...head, first], ...more.map((text) => [...head.map(() => ""), text])];
}

function noteOf(task: TaskReport): string[] {
  const { errors, unscored, ungraded = 0, limited, cut_off, refused, pending, error, stop } = task;
  const counts = Object.entries({
    errored: errors,
    unscored: unscored - ungraded,
    "with no grade from the grader": ungraded,
    "cut off at max_tokens": cut_off,
    "cut short by a limit": limited,
    refused,
    "not run": pending,
  });
  const said = counts.flatMap(([what, count]) => (count > 0 ? `${counted(count)} ${what}` : []));
  // A stop has been reported already, once for all its tasks.
  const cause = error && errors > 0 && (!stop || stop.reason === "error") ? `. ${oneLine(error, 300)}` : "";
  return said.length > 0 ? [`${taskLabel(task)} on ${task.model}: ${said.join(", ")}${cause}`] : [];
}

/** `more` goes below the tasks, and `next` is the command to suggest once all is done. */
export function reportLines(
  { log_dir, complete, tasks, usage }: EvalReport,
  { more = [], next = `inquest scan -T ${shellPath(log_dir)} --ask QUESTION` }: { more?: string[]; next?: string } = {},
): string[] {
  const [only] = tasks.length === 1 ? tasks : [];
  const isPartial = tasks.some(({ errors, unscored, pending }) => errors + unscored + pending > 0);
  const again = tasks.some(({ stop }) => stop?.reason === "error")
    ? ", with --no-fail-on-error to go on past errors"
    : "";
  return [
    ...table([["Task", "Model", "Status", "Samples", "Reused", "Cost", "Scores"], ...tasks.flatMap(rowsOf)]),
    ...titled(
      isPartial ? "Scores leave out samples that errored, are unscored or were not run:" : "Scored as they stand:",
      tasks.flatMap(noteOf),
    ),
    ...more,
    ...section([usageText(usage), ...scriptedLines(tasks.map(({ model }) => model))]),
    ...section([
      ...(tasks.some(({ log }) => log)
        ? [only?.log ? `Log: ${shortPath(only.log)}` : `Logs: ${shortPath(log_dir)}`]
        : []),
      ...tasks.flatMap(({ replaced = [] }) =>
        replaced.map((log) => `Replaced ${shortPath(log)}, whose samples are all in its successor.`),
      ),
      complete ? `Next: ${next}` : `Next: run this again to do what is left${again}.`,
    ]),
  ];
}
