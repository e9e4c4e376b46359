import { InputError } from "../../core/errors.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import type { Cell } from "../dish/cell.js";
import { openDish } from "../dish/derived.js";
import type { Dish, DishOptions } from "../dish/dish.js";
import { readEvents } from "../dish/event-file.js";
import type { StoredEvent } from "../dish/events.js";
import { dependentsIn } from "../dish/graph.js";
import { isSettled, type QueueState, type Status } from "../dish/states.js";
import { planner } from "../grow/plan.js";

const EVENTS_SHOWN = 5;

export interface CellRow {
  colony: string;
  level: number;
  cell_id: string;
  claim: string;
  status: Status;
  queue_state: QueueState;
  /** False for an outcome that was imported from Petri. */
  citations_checked: boolean;
  /** It has an outcome, but something beneath it has been reopened or has changed since. */
  flagged: boolean;
  reason?: string;
  waiting_for?: string[];
  error?: string;
}

export interface CellDetail {
  dependencies: string[];
  dependents: string[];
  iteration: number;
  /** The last five. */
  events: StoredEvent[];
}

export function rowsOf(dish: Dish, cells: readonly Cell[]): CellRow[] {
  const stepOf = planner(dish.cells);
  return cells.map(({ colony, level, id, claim, status, queue_state, imported, reason, waiting_for, error }) => ({
    ...{ colony, level, cell_id: id, claim, status, queue_state },
    citations_checked: !(imported && isSettled(status)),
    flagged: isSettled(status) && stepOf(id).kind !== "rest",
    ...{ reason, waiting_for, error },
  }));
}

/** Where each cell stands. With `cell`, the one row has its details too. */
export async function check(
  options: DishOptions & { colony?: string; cell?: string } = {},
): Promise<(CellRow & Partial<CellDetail>)[]> {
  rejectUnknownOptions("check()", options, ["dir", "colony", "cell"]);
  const dish = await openDish(options);
  const cells = dish.cellsOf(options.colony);
  if (options.cell === undefined) return rowsOf(dish, cells);
  const cell = dish.cell(options.cell);
  const { id, dependencies, iteration, folder } = cell;
  if (!cells.includes(cell)) throw new InputError(`${id} is not in the colony ${options.colony}. Leave out --colony.`);
  const detail = {
    dependencies,
    dependents: dependentsIn(dish.cells).get(id) ?? [],
    iteration,
    events: readEvents(folder).slice(-EVENTS_SHOWN),
  };
  return rowsOf(dish, [cell]).map((row) => ({ ...row, ...detail }));
}
