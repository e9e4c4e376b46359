import type { Dish } from "./dish.js";
import { ancestorsOf } from "./graph.js";
import { BUSY, unlessBusy } from "./locks.js";

/** Starts a new cycle, keeps the history, and flags all that rests on the cell. The caller holds the cell's lock. */
export function reopen(dish: Dish, id: string, trigger: string, guidance?: string): string[] {
  dish.append(id, {
    type: "cell_reopened",
    iteration: 0,
    data: { trigger, prior_status: dish.cell(id).status, guidance },
  });
  const flagged_dependents = ancestorsOf(dish.cells, id);
  for (const dependent of flagged_dependents) {
    dish.append(dependent, { type: "propagation_triggered", data: { reopened_cell_id: id, flagged_dependents } });
  }
  return flagged_dependents;
}

/** As `reopen`, under the lock. Undefined when another process is reviewing the cell. */
export async function reopenIfFree(
  dish: Dish,
  id: string,
  trigger: string,
  guidance?: string,
): Promise<string[] | undefined> {
  const flagged = await unlessBusy(dish.cell(id).folder, async () => {
    dish.refresh();
    return reopen(dish, id, trigger, guidance);
  });
  return flagged === BUSY ? undefined : flagged;
}
