import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import { keyOf } from "../../core/hash.js";
import { allOrFirstFailure } from "../../core/settle.js";
import { Journal } from "../../jobs/journal.js";
import { ask } from "../ask.js";
import { roleOf } from "../config/config.js";
import type { Cell } from "../dish/cell.js";
import type { Dish } from "../dish/dish.js";
import { BUSY, unlessBusy } from "../dish/locks.js";
import { identity } from "../prompts/agent.js";
import { contradictionsPrompt, contradictionsSchema } from "../prompts/contradictions.js";
import type { Run } from "../run.js";
import type { Finding } from "./findings.js";

const BLOCK = 50;

/** Groups of at most two blocks, such that every two items meet in some group. */
export function meetings<T>(items: readonly T[], size = BLOCK): T[][] {
  const blocks = Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
  if (blocks.length === 1) return items.length > 1 ? blocks : [];
  return blocks.flatMap((block, index) => blocks.slice(index + 1).map((other) => [...block, ...other]));
}

async function compare(cells: readonly Cell[], run: Run, journal: Journal) {
  const lead = roleOf(run.config, "cell_lead");
  const system = identity({ ...lead, instruction: "You compare the outcomes of separate reviews." }, run.config);
  const question = {
    role: lead.id,
    system,
    prompt: contradictionsPrompt(cells),
    schema: contradictionsSchema(cells.map(({ id }) => id)),
  };
  const outcome = await run.unit(journal, keyOf([system, question.prompt, run.models.model, run.models.roles]), () =>
    ask(question),
  );
  if (outcome?.ok === false) throw new Error(`The search for contradictions failed. ${outcome.problem}`);
  return outcome?.value.contradictions ?? [];
}

/** Asks a model which validated claims cannot both be true. It cannot tell which is wrong, so both are findings. */
export async function contradictionFindings(dish: Dish, run: Run): Promise<Finding[]> {
  const folder = join(dish.folder, "scan");
  const found = await unlessBusy(folder, async () => {
    const journal = await Journal.open(join(folder, "journal.jsonl"), "write");
    const groups = meetings(dish.cellsOf().filter(({ status }) => status === "VALIDATED"));
    return allOrFirstFailure(groups.map((cells) => compare(cells, run, journal))).finally(() => journal.close());
  });
  if (found === BUSY) throw new InputError("Another process is scanning this dish. Wait for it to end.");
  const findings = new Map<string, Finding>();
  for (const { a, b, reason } of found.flat().filter((pair) => pair.a !== pair.b)) {
    for (const [cell_id, other] of [
      [a, b],
      [b, a],
    ] as const) {
      const message = `It contradicts ${other} ("${dish.cell(other).claim}"), which is validated too: ${reason}`;
      findings.set(`${cell_id} ${other}`, { kind: "contradiction", cell_id, message, remedy: "reopen" });
    }
  }
  return [...findings.values()];
}
