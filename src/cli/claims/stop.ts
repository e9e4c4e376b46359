import { stop as stopWork } from "../../claims/grow/stop.js";
import type { OutputFlags } from "../flags.js";
import { printJson, printLines } from "../output.js";

export async function stop({ force, json }: OutputFlags & { force?: boolean }): Promise<void> {
  const outcome = await stopWork({ force });
  if (json) return printJson(outcome);
  if (outcome.active.length === 0) return printLines(["No cell is under review."]);
  return printLines([
    force ? "Stopping at once:" : "Stopping once the calls in flight are back:",
    ...outcome.active.map((id) => `  ${id}`),
    "To go on from here: inquest claims grow",
  ]);
}
