import { join } from "node:path";
import { keyOf } from "../../core/hash.js";
import { Journal } from "../../jobs/journal.js";
import type { Cell } from "../dish/cell.js";
import { derive } from "../dish/derived.js";
import type { Dish } from "../dish/dish.js";
import { reopen } from "../dish/reopen.js";
import type { EvidenceStore } from "../evidence/evidence-store.js";
import { Panel } from "../review/panel.js";
import { review } from "../review/review.js";
import type { Run } from "../run.js";
import { basisOf, planner } from "./plan.js";

export const journalOf = ({ folder }: Cell): string => join(folder, "journal.jsonl");

function defer(dish: Dish, cell: Cell, waiting_for: string[]): void {
  const basis = basisOf(dish.cells, cell);
  const reason = `It waits for ${waiting_for.map((id) => `${id} (${basis[id]})`).join(", ")}.`;
  dish.append(cell.id, {
    type: "state_changed",
    data: { from: "queued", to: "deferred_open", status: "DEFER_OPEN", reason, basis, waiting_for },
  });
}

async function runCycle(panel: Panel, run: Run): Promise<string | undefined> {
  const { cell } = panel;
  const journal = await Journal.open(journalOf(cell), "write");
  try {
    // The events are the truth. If they have lost an outcome that the journal has, the cycle is taken up again.
    let key = keyOf([cell.id, cell.cycle]);
    while (journal.succeeded(key)) key = keyOf(key);
    const outcome = await run.unit(journal, key, () => review(panel));
    if (!outcome || outcome.ok) return undefined;
    panel.dish.append(cell.id, { type: "review_failed", data: { error: outcome.problem } });
    return outcome.problem;
  } finally {
    journal.close();
  }
}

/** Takes a cell's next step, and gives the error if its review failed. The caller holds the cell's lock. */
export async function advance(dish: Dish, id: string, run: Run, evidence: EvidenceStore): Promise<string | undefined> {
  // Another process may have dealt with it before the lock was won.
  dish.refresh();
  const step = planner(dish.cells)(id);
  if (step.kind === "reopen") reopen(dish, id, step.trigger);
  if (step.kind === "defer") defer(dish, dish.cell(id), step.waitingFor);
  const error = step.kind === "review" ? await runCycle(new Panel(dish, id, run.config, evidence), run) : undefined;
  await derive(dish, [id]);
  return error;
}
