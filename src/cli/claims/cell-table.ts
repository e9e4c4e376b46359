import type { CellRow } from "../../claims/report/check.js";
import { oneLine } from "../output.js";
import { section } from "../report-parts.js";
import { table } from "../table.js";

const isUnchecked = ({ citations_checked }: CellRow): boolean => !citations_checked;

export function cellTable(rows: readonly CellRow[]): string[] {
  if (rows.length === 0) return ['There are no cells. Next: inquest claims seed "A claim to test"'];
  const statusOf = (row: CellRow): string => `${row.status}${isUnchecked(row) ? "*" : ""}${row.flagged ? "!" : ""}`;
  const body = rows.map((row) => [row.cell_id, statusOf(row), row.queue_state, oneLine(row.claim, 70)]);
  return [
    ...table([["cell", "status", "queue", "claim"], ...body]),
    ...section([
      ...(rows.some(isUnchecked) ? ["* Imported from Petri, and made without citation checks."] : []),
      ...(rows.some(({ flagged }) => flagged) ? ["! Flagged: something beneath it was reopened or has changed."] : []),
    ]),
  ];
}
