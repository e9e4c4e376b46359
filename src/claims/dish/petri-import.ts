import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { decodeText } from "../../storage/decode.js";
import { checkValue } from "../../storage/document.js";
import { readJsonFile } from "../../storage/versioned.js";
import { appendEvents } from "./event-file.js";
import type { Basis } from "./events.js";
import { isSettled, QUEUE_STATES, restingState, STATUSES, type Status } from "./states.js";

const METADATA = z.object({
  id: z.string(),
  colony_id: z.string(),
  claim_text: z.string(),
  level: z.int(),
  status: z.enum(STATUSES).default("NEW"),
  dependencies: z.array(z.string()).default([]),
  created_at: z.string().default(""),
});

const QUEUE = z.object({
  entries: z.record(
    z.string(),
    z
      .object({ queue_state: z.enum(QUEUE_STATES), iteration: z.int() })
      .partial()
      .catch({}),
  ),
});

const textOf = (path: string): string | undefined =>
  existsSync(path) ? decodeText(readFileSync(path), path) : undefined;

/** A cell's status says all that matters, so a queue that cannot be read does not keep the dish shut. */
function queueOf(dish: string): z.infer<typeof QUEUE>["entries"] {
  try {
    return QUEUE.parse(readJsonFile(join(dish, "queue.json"))).entries;
  } catch {
    return {};
  }
}

/** Petri keeps a cell's claim, status and evidence outside its events. This puts them into one. */
export function importCells(
  dish: string,
  folders: readonly string[],
  known: ReadonlyMap<string, { status: Status }>,
): void {
  const queue = queueOf(dish);
  const cells = folders.map((folder) => {
    const path = join(folder, "metadata.json");
    return { folder, ...checkValue(path, readJsonFile(path), METADATA) };
  });
  const all = new Map([...known, ...cells.map((cell) => [cell.id, cell] as const)]);
  for (const { folder, id, ...metadata } of cells) {
    const { queue_state = restingState(metadata.status), iteration } = queue[id] ?? {};
    const basis: Basis = {};
    for (const dependency of metadata.dependencies) {
      const status = all.get(dependency)?.status;
      if (!status || isSettled(status)) basis[dependency] = status ?? "MISSING";
    }
    const texts = { evidence: textOf(join(folder, "evidence.md")) ?? "", summary: textOf(join(folder, "summary.md")) };
    appendEvents(folder, id, [
      { type: "cell_imported", iteration, data: { ...metadata, queue_state, basis, ...texts } },
    ]);
  }
}
