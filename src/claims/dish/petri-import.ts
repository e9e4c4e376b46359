import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { decodeText } from "../../storage/decode.js";
import { checkValue } from "../../storage/document.js";
import { readJsonFile } from "../../storage/versioned.js";
import type { Basis, NewEvent } from "./events.js";
import { isSettled, QUEUE_STATES, restingState, STATUSES, type Status } from "./states.js";

/** All that an import reads in a cell's folder. */
export const PETRI_FILES = ["metadata.json", "evidence.md", "summary.md"];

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
export function importsOf(
  dish: string,
  folders: readonly string[],
  known: ReadonlyMap<string, { status: Status }>,
): { folder: string; id: string; event: NewEvent }[] {
  const queue = queueOf(dish);
  const cells = folders.map((folder) => {
    const path = join(folder, "metadata.json");
    return { folder, ...checkValue(path, readJsonFile(path), METADATA) };
  });
  const all = new Map([...known, ...cells.map((cell) => [cell.id, cell] as const)]);
  return cells.map(({ folder, id, ...metadata }) => {
    const { queue_state = restingState(metadata.status), iteration } = queue[id] ?? {};
    const basis: Basis = {};
    for (const dependency of metadata.dependencies) {
      const status = all.get(dependency)?.status;
      if (!status || isSettled(status)) basis[dependency] = status ?? "MISSING";
    }
    const texts = { evidence: textOf(join(folder, "evidence.md")) ?? "", summary: textOf(join(folder, "summary.md")) };
    const data = { ...metadata, queue_state, basis, ...texts };
    return { folder, id, event: { type: "cell_imported", iteration, data } };
  });
}
