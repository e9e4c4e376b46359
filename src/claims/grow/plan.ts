import type { Cell } from "../dish/cell.js";
import type { Basis } from "../dish/events.js";
import { isDecided, isSettled } from "../dish/states.js";

type Cells = ReadonlyMap<string, Cell>;

export type Step =
  | { kind: "rest" }
  /** Something beneath it is yet to be done. */
  | { kind: "wait" }
  | { kind: "reopen"; trigger: string }
  | { kind: "defer"; waitingFor: string[] }
  | { kind: "review" };

export function basisOf(cells: Cells, { dependencies }: Cell): Basis {
  return Object.fromEntries(dependencies.map((id) => [id, cells.get(id)?.status ?? "MISSING"]));
}

function ownStep(cell: Cell, basis: Basis): Step {
  const statuses = Object.entries(basis);
  if (cell.queue_state !== "queued" || isSettled(cell.status)) {
    // A dependency that the review never saw does no harm so long as it holds.
    const changed = statuses.filter(([id, status]) => status !== (cell.basis[id] ?? "VALIDATED"));
    if (changed.length > 0)
      return {
        kind: "reopen",
        trigger: changed.map(([id, status]) => `Its dependency ${id} is now ${status}.`).join(" "),
      };
    if (isSettled(cell.status)) return { kind: "rest" };
    return cell.imported ? { kind: "reopen", trigger: "Petri left its review unfinished." } : { kind: "review" };
  }
  const waitingFor = statuses.flatMap(([id, status]) => (isDecided(status) ? [] : id));
  const isUndermined = statuses.some(([, status]) => status === "DISPROVEN");
  return waitingFor.length > 0 && !isUndermined ? { kind: "defer", waitingFor } : { kind: "review" };
}

/** Gives the next step of any cell. Work goes bottom-up: nothing happens to a cell until all beneath it rests. */
export function planner(cells: Cells): (id: string) => Step {
  const steps = new Map<string, Step>();
  const stepOf = (id: string): Step => {
    const [known, cell] = [steps.get(id), cells.get(id)];
    if (known) return known;
    if (!cell || cell.status === "DEFER_CLOSED") return { kind: "rest" };
    // Set first, so that cells on a cycle wait instead of recursing for ever.
    steps.set(id, { kind: "wait" });
    if (cell.dependencies.every((each) => stepOf(each).kind === "rest"))
      steps.set(id, ownStep(cell, basisOf(cells, cell)));
    return stepOf(id);
  };
  return stepOf;
}
