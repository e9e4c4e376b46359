import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { measure } from "./measure.mjs";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function summary(runs) {
  const [seconds, cpu, bytes] = ["seconds", "cpu", "bytes"].map((figure) => runs.map((run) => run[figure]));
  return {
    seconds: median(seconds),
    cpu: median(cpu),
    bytes: median(bytes),
    stolen: median(runs.map((run) => run.stolen)),
    range: [Math.min(...seconds), Math.max(...seconds)],
    outcome: runs[0].outcome,
    runs,
  };
}

async function runOnce(program, input, home) {
  mkdirSync(home);
  const run = await measure(await program.start(input, home), home);
  const result = { ...run, ...(await program.result?.(input, home, run)) };
  rmSync(home, { recursive: true });
  return result;
}

/**
 * Runs the programs of a case in turn, round after round, and gives each one's medians by name.
 *
 * A case is `{ input, programs, targets }`, and perhaps `runs`, for one so short that it needs more of them.
 * - `input({ scale, folder, only, atEnd })` is called once. `scale(n)` is n at the chosen scale, `folder` lasts as long as
 *   the case, `only` is the pattern of the programs that will run, and `atEnd(f)` asks for a clean-up.
 * - A program's `start(input, home)` gives `{ command, env, exitCodes }`, to be timed in the new folder `home`.
 * - Its `result(input, home, run)` gives `{ outcome }`, a line on which all the programs of its `group` must agree.
 * - `targets(figures, input)` is a list of `{ what, of, value, least or most }`, where `of` names the programs that
 *   `value()` needs.
 */
export async function runCase({ input: makeInput, programs, targets, runs: usualRuns = 3 }, options) {
  const folder = mkdtempSync(join(tmpdir(), "inquest-bench-"));
  const cleanUps = [() => rmSync(folder, { recursive: true, force: true })];
  const chosen = Object.entries(programs).filter(([name]) => options.only.test(name));
  try {
    const scale = (size) => Math.max(1, Math.round(size * options.scale));
    const input = await makeInput?.({ scale, folder, only: options.only, atEnd: (work) => cleanUps.unshift(work) });
    const runs = new Map(chosen.map(([name]) => [name, []]));
    const outcomes = new Map();
    for (let round = 0; round < (options.runs ?? usualRuns); round++)
      for (const [name, program] of chosen) {
        if (runs.get(name)[0]?.seconds > options.onceOver) continue;
        const run = await runOnce(program, input, join(folder, "home"));
        runs.get(name).push(run);
        if (run.outcome === undefined) continue;
        const first = outcomes.get(program.group) ?? { name, outcome: run.outcome };
        if (first.outcome !== run.outcome)
          throw new Error(`${first.name} gave "${first.outcome}", and ${name} gave "${run.outcome}".`);
        outcomes.set(program.group, first);
      }
    const figures = Object.fromEntries([...runs].map(([name, list]) => [name, summary(list)]));
    const all = targets(figures, input);
    const measured = all.filter(({ of }) => of.every((name) => name in figures));
    const unchecked = all.filter((target) => !measured.includes(target));
    return { figures, unchecked, targets: measured.map((target) => ({ ...target, value: target.value() })) };
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}
