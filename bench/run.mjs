// npm run bench -- [CASE...] [--runs N] [--sizes 200,2000] [--only Inquest]
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { installPython } from "../test/support/python-env.mjs";
import { evaluation } from "./cases/eval.mjs";
import { grep } from "./cases/grep.mjs";
import { MOST_LOGS, SAMPLES_PER_LOG } from "./corpus.mjs";
import { measure } from "./measure.mjs";

/**
 * A case has `programs`, each with its usual `sizes` in transcripts and a `command(logs, home)` that gives the
 * arguments to run; perhaps `input(size, home)`, which makes the logs; and `outcome(home)`, a line about what a run left in its folder, on which all must agree.
 */
const CASES = { grep, eval: evaluation };

function refuse(message) {
  console.error(message);
  process.exit(2);
}

async function inNewFolder(work) {
  const home = mkdtempSync(join(tmpdir(), "inquest-bench-"));
  try {
    return await work(home);
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;
const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);

async function runCase(name, { input, programs, outcome }, options) {
  const chosen = Object.entries(programs)
    .filter(([program]) => (options.only ?? program) === program)
    .map(([program, { sizes, command }]) => ({ program, command, sizes: options.sizes ?? sizes }));
  if (chosen.length === 0) refuse(`--only takes one of ${Object.keys(programs).join(", ")}.`);
  for (const size of new Set(chosen.flatMap(({ sizes }) => sizes))) {
    const logs = { size, ...(await inNewFolder((home) => input?.(size, home))) };
    const outcomes = new Set();
    for (const { program, command } of chosen.filter(({ sizes }) => sizes.includes(size))) {
      const runs = [];
      while (runs.length < options.runs) {
        await inNewFolder(async (home) => {
          runs.push({ ...(await measure(command(logs, home), home)), outcome: await outcome(home) });
          outcomes.add(runs.at(-1).outcome);
        });
      }
      const seconds = runs.map((run) => run.seconds);
      const range =
        runs.length > 1 ? ` (${Math.min(...seconds).toFixed(2)} to ${Math.max(...seconds).toFixed(2)})` : "";
      const figures = [`${median(seconds).toFixed(2)} s${range}`, megabytes(Math.max(...runs.map((run) => run.bytes)))];
      printRow(name, size, logs.bytes ? megabytes(logs.bytes) : "", program, ...figures, runs[0].outcome);
    }
    if (outcomes.size > 1) throw new Error(`The outcomes of ${name} differ: ${[...outcomes].join("; ")}`);
  }
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "1" }, sizes: { type: "string" }, only: { type: "string" } },
});
const options = { runs: Number(values.runs), sizes: values.sizes?.split(",").map(Number), only: values.only };
const fits = (size) => size > 0 && size % SAMPLES_PER_LOG === 0 && size <= SAMPLES_PER_LOG * MOST_LOGS;
if (process.platform !== "linux") refuse("The benchmark reads memory from /proc, so it needs Linux.");
if (!positionals.every((name) => Object.hasOwn(CASES, name))) refuse(`The cases are ${Object.keys(CASES).join(", ")}.`);
if (!Number.isInteger(options.runs) || options.runs < 1) refuse("--runs takes a whole number, 1 or more.");
if (options.sizes && !options.sizes.every(fits))
  refuse(`--sizes takes multiples of ${SAMPLES_PER_LOG}, up to ${SAMPLES_PER_LOG * MOST_LOGS}.`);

installPython();
const hardware = `${availableParallelism()} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 1e9)} GB`;
console.log(`${hardware}; Node ${process.versions.node}; load ${loadavg()[0].toFixed(1)} at the start\n`);
printRow("Case", "Transcripts", "On disk", "Program", "Wall time", "Peak memory", "Outcome");
printRow(...Array(7).fill("---"));
for (const name of positionals.length > 0 ? positionals : Object.keys(CASES)) await runCase(name, CASES[name], options);
