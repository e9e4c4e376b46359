import { type Basis, type CellEvent, ownEvents, type StoredEvent } from "./events.js";
import { canMove, type QueueState, type Status } from "./states.js";

/** Where a cell stands. Its verdicts and sources stay on disk until they are asked for. */
export interface Cell extends Standing {
  id: string;
  /** The colony's name, which is that of its folder. */
  colony: string;
  colony_id: string;
  folder: string;
  claim: string;
  level: number;
  dependencies: string[];
  created_at: string;
  last_activity: string;
  /** How many times it was reopened. */
  cycle: number;
  /** The limit when its last review began. */
  max_iterations?: number;
}

/** What reopening a cell wipes. */
interface Standing {
  status: Status;
  queue_state: QueueState;
  iteration: number;
  entered_at: string;
  basis: Basis;
  /** Its status is the one that Petri gave it, with no citation checked. */
  imported: boolean;
  reason?: string;
  waiting_for?: string[];
  weakest_link?: string;
  focused_directive?: string;
  guidance?: string;
  /** Why its review last failed, until that goes on. */
  error?: string;
}

function fresh(entered_at: string): Standing {
  const wiped = {
    reason: undefined,
    waiting_for: undefined,
    weakest_link: undefined,
    focused_directive: undefined,
    error: undefined,
  };
  return { status: "NEW", queue_state: "queued", iteration: 0, entered_at, basis: {}, imported: false, ...wiped };
}

function changesOf(cell: Cell, event: CellEvent): Partial<Cell> {
  switch (event.type) {
    case "dependency_added":
      return { dependencies: [...new Set([...cell.dependencies, event.data.dependency])] };
    case "state_changed": {
      const {
        from,
        to,
        status,
        reason,
        waiting_for,
        basis = cell.basis,
        max_iterations = cell.max_iterations,
      } = event.data;
      if (from !== cell.queue_state || !canMove(from, to)) return {};
      const { iteration } = event;
      return {
        queue_state: to,
        status,
        reason,
        waiting_for,
        basis,
        iteration,
        max_iterations,
        imported: false,
        error: undefined,
      };
    }
    case "convergence_checked":
      return { weakest_link: event.data.weakest_link, focused_directive: event.data.focused_directive };
    case "review_failed":
      return { error: event.data.error };
    case "cell_reopened":
      return { ...fresh(event.timestamp), cycle: cell.cycle + 1, guidance: event.data.guidance ?? cell.guidance };
    default:
      return {};
  }
}

/** The cell that a file of events describes, or undefined if Inquest has neither made nor imported it. */
export function foldCell(events: readonly StoredEvent[], place: Pick<Cell, "colony" | "folder">): Cell | undefined {
  let cell: Cell | undefined;
  for (const event of ownEvents(events)) {
    const { cell_id: id, timestamp } = event;
    if (cell) {
      Object.assign(cell, changesOf(cell, event), { last_activity: timestamp });
    } else if (event.type === "cell_created" || event.type === "cell_imported") {
      const { colony_id, claim_text: claim, level, dependencies } = event.data;
      const times = { created_at: timestamp, last_activity: timestamp };
      cell = { id, ...place, colony_id, claim, level, dependencies, cycle: 0, ...times, ...fresh(timestamp) };
      if (event.type === "cell_created") continue;
      const { status, queue_state, created_at, basis } = event.data;
      Object.assign(cell, { status, queue_state, created_at, basis, iteration: event.iteration, imported: true });
    }
  }
  return cell;
}
