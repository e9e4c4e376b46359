import { InputError } from "../../core/errors.js";
import type { Cell } from "../dish/cell.js";
import type { Dish } from "../dish/dish.js";
import { onCycles, withDependencies } from "../dish/graph.js";
import { isDecided, isSettled } from "../dish/states.js";

export interface Selection {
  /** Grows only these and what they depend on. One that ended without a decision is requeued. */
  cells?: readonly string[];
  colony?: string;
  /** For the agents that review `cells`, each of which is reopened to hear it. */
  guidance?: string;
}

/** The ids to grow, and the cells among them that the user's naming sends back to the queue. */
export function select(dish: Dish, { cells = [], colony, guidance }: Selection): { ids: string[]; requeued: Cell[] } {
  if (guidance !== undefined && (cells.length === 0 || !guidance.trim())) {
    throw new InputError('Guidance needs some text and the cell that it is for: --cell ID --guidance "TEXT"');
  }
  const [pool, named] = [dish.cellsOf(colony), [...new Set(cells.map((id) => dish.cell(id)))]];
  for (const cell of named) {
    if (!pool.includes(cell)) throw new InputError(`${cell.id} is not in the colony ${colony}. Leave out --colony.`);
    if (cell.status === "DEFER_CLOSED")
      throw new InputError(`${cell.id} is closed for good. Seed its claim in other words.`);
  }
  const reached = withDependencies(
    dish.cells,
    (named.length > 0 ? named : pool).map(({ id }) => id),
  );
  const looped = onCycles(dish.cells).filter((id) => reached.has(id));
  if (looped.length > 0)
    throw new InputError(`These cells depend on themselves, so none can be grown: ${looped.join(", ")}.`);
  const requeued = named.filter((cell) => {
    // The same command, run again after a pause, goes on with the cycle that it began.
    if (!isSettled(cell.status)) return guidance !== undefined && guidance !== cell.guidance;
    return guidance !== undefined || !(isDecided(cell.status) || cell.waiting_for);
  });
  return { ids: dish.cellsOf().flatMap(({ id }) => (reached.has(id) ? id : [])), requeued };
}
