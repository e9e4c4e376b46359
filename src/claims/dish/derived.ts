import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { replaceFile } from "../../storage/write.js";
import { evidencePage, summaryPage } from "../report/cell-pages.js";
import type { Cell } from "./cell.js";
import { cyclesIn } from "./cycle.js";
import { Dish, type DishOptions } from "./dish.js";
import { DISH_VERSION as version } from "./event-file.js";
import { dependentsIn } from "./graph.js";

export interface DerivedFile {
  path: string;
  text: string;
  cell_id?: string;
}

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

function* filesOf(cell: Cell, dependents: readonly string[] = []): Generator<DerivedFile> {
  const { id, colony_id, claim, level, status, dependencies, created_at, folder } = cell;
  const file = (name: string, text: string): DerivedFile => ({ path: join(folder, name), text, cell_id: id });
  const cycles = cyclesIn(folder);
  yield file(
    "metadata.json",
    json({ version, id, colony_id, claim_text: claim, level, status, dependencies, dependents, created_at }),
  );
  yield file("evidence.md", evidencePage(cell, cycles));
  const summary = summaryPage(cell, cycles.at(-1) ?? []);
  if (summary !== undefined) yield file("summary.md", summary);
}

function entryOf(cell: Cell): object {
  const { id: cell_id, queue_state, iteration, max_iterations, entered_at, last_activity } = cell;
  const objection = { weakest_link: cell.weakest_link ?? null, focused_directive: cell.focused_directive ?? null };
  return {
    cell_id,
    queue_state,
    iteration,
    max_iterations,
    cycle_start_iteration: 0,
    ...objection,
    entered_at,
    last_activity,
  };
}

function queueFile(dish: Dish): DerivedFile {
  const cells = dish.cellsOf();
  const entries = cells.map((cell) => [cell.id, entryOf(cell)]);
  const last_updated =
    cells
      .map((cell) => cell.last_activity)
      .sort()
      .at(-1) ?? null;
  return {
    path: join(dish.folder, "queue.json"),
    text: json({ version, last_updated, entries: Object.fromEntries(entries) }),
  };
}

/** The derived files that do not say what the events do, each with the text that it should have. */
export function* staleFiles(dish: Dish, ids: Iterable<string> = dish.cells.keys()): Generator<DerivedFile> {
  const isStale = ({ path, text }: DerivedFile): boolean => !existsSync(path) || readFileSync(path, "utf8") !== text;
  const dependents = dependentsIn(dish.cells);
  for (const id of ids) yield* [...filesOf(dish.cell(id), dependents.get(id))].filter(isStale);
  yield* [queueFile(dish)].filter(isStale);
}

/** Brings the queue, and the files of these cells or of all, into line with the events. */
export async function derive(dish: Dish, ids?: readonly string[]): Promise<void> {
  // Each writer looks again after it writes, so of two that race, the last leaves the truth.
  for (let hasWritten = true; hasWritten; ) {
    hasWritten = false;
    dish.refresh();
    for (const { path, text } of staleFiles(dish, ids)) {
      await replaceFile(path, (temporary) => writeFileSync(temporary, text));
      hasWritten = true;
    }
  }
}

/** Opens a dish, importing whatever Petri has left in it. */
export async function openDish({ dir }: DishOptions): Promise<Dish> {
  const dish = new Dish(dir);
  if (dish.hasImported) await derive(dish);
  return dish;
}
