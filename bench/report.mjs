import { availableParallelism, cpus, loadavg, totalmem } from "node:os";

const rounded = (value) => String(value >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
const row = (...cells) => `| ${cells.join(" | ")} |`;

export const isMet = ({ value, least = -Infinity, most = Infinity }) => value >= least && value <= most;

export function machineLine() {
  const hardware = `${availableParallelism()} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 1e9)} GB`;
  return `${hardware}; Node ${process.versions.node}; load ${loadavg()[0].toFixed(1)} at the start`;
}

function figureRow([name, { runs, seconds, range, cpu, stolen, bytes, outcome = "" }]) {
  const wall = `${rounded(seconds)} s${runs.length > 1 ? ` (${range.map(rounded).join(" to ")})` : ""}`;
  return row(
    name,
    runs.length,
    wall,
    `${rounded(cpu)} s`,
    `${rounded(stolen)} s`,
    `${Math.round(bytes / 1e6)} MB`,
    outcome,
  );
}

function targetLine(target) {
  if (target.least === undefined && target.most === undefined)
    return `- Also: ${target.what} is ${rounded(target.value)}`;
  const bound = target.least === undefined ? `at most ${target.most}` : `at least ${target.least}`;
  return `- ${isMet(target) ? "Met" : "MISSED"}: ${target.what} is ${rounded(target.value)} (${bound})`;
}

/** A case's figures and targets, as Markdown. */
export function caseReport(name, { figures, targets, unchecked }) {
  const head = [
    row("Program", "Runs", "Wall time", "CPU", "Stolen", "Peak memory", "Outcome"),
    row(...Array(7).fill("---")),
  ];
  const verdicts = [...targets.map(targetLine), ...unchecked.map(({ what }) => `- Not checked: ${what}`)];
  return [`\n## ${name}\n`, ...head, ...Object.entries(figures).map(figureRow), "", ...verdicts].join("\n");
}
