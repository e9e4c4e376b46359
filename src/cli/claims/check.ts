import { type CellDetail, type CellRow, check as checkCells } from "../../claims/report/check.js";
import type { OutputFlags } from "../flags.js";
import { oneLine, printJson, printLines } from "../output.js";
import { section, titled } from "../report-parts.js";
import { cellTable } from "./cell-table.js";

function detailLines({
  claim,
  reason,
  error,
  dependencies = [],
  dependents = [],
  iteration = 0,
  events = [],
}: CellRow & Partial<CellDetail>): string[] {
  return [
    ...section([
      `Claim: ${claim}`,
      `Iteration: ${iteration + 1}`,
      ...(reason ? [`Reason: ${reason}`] : []),
      ...(error ? [`Error: ${error}`] : []),
    ]),
    ...titled("Depends on:", dependencies),
    ...titled("Needed by:", dependents),
    ...titled(
      "Last events:",
      events.map(
        ({ timestamp, type, agent, data }) => `${timestamp} ${type} (${agent}) ${oneLine(JSON.stringify(data), 100)}`,
      ),
    ),
  ];
}

export async function check({ colony, cell, json }: OutputFlags & { colony?: string; cell?: string }): Promise<void> {
  const rows = await checkCells({ colony, cell });
  return json
    ? printJson(rows)
    : printLines([...cellTable(rows), ...(cell === undefined ? [] : rows.flatMap(detailLines))]);
}
