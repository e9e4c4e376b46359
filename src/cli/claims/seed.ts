import { seed as seedColony } from "../../claims/seed/seed.js";
import { plural } from "../../core/text.js";
import { EXIT, printJson, printLines } from "../output.js";
import { section, titled } from "../report-parts.js";
import { cellTable } from "./cell-table.js";
import { type RunFlags, runOptions, spendLines, stopCode } from "./run-flags.js";
import { askLine, mayAsk } from "./terminal.js";

async function approve(tree: string[]): Promise<boolean | string> {
  await printLines(tree);
  const answer = await askLine("Accept it? Type yes, no, or what to do differently:", "yes");
  if (/^y(es)?$/i.test(answer)) return true;
  return /^no?$/i.test(answer) ? false : answer;
}

export async function seed(
  claim: string | undefined,
  flags: RunFlags & { from?: string; questions: boolean },
): Promise<void> {
  const options = await runOptions(flags);
  const dialogue = mayAsk(flags) && { clarify: (question: string) => askLine(`${question} (Enter skips)`), approve };
  const outcome = await seedColony({ ...options, ...dialogue, claim, from: flags.from, colony: flags.colony });
  const { colony, cells, reused, stop } = outcome;
  if (!colony) process.exitCode = stop ? stopCode(stop, options.signal) : EXIT.incomplete;
  if (flags.json) return printJson(outcome);
  if (!colony)
    return printLines([
      ...spendLines(outcome),
      `No colony was made.${stop ? " Run the same command to go on from here." : ""}`,
    ]);
  return printLines([
    `Made the colony ${colony}, with ${plural(cells.length, "cell")}.`,
    ...section(cellTable(cells)),
    ...titled("Reused from other colonies:", reused),
    ...section([...spendLines(outcome), "Next: inquest claims grow --dry-run"]),
  ]);
}
