import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Cell } from "../../../claims/dish/cell.js";
import { stamped } from "../../../claims/dish/event-file.js";
import type { StoredEvent } from "../../../claims/dish/events.js";
import { importsOf, PETRI_FILES } from "../../../claims/dish/petri-import.js";
import type { Site } from "../../../site/site.js";
import { isLocked } from "../../../storage/lock.js";

/** The path, unless it is a link that leads out of the opened folders. A dish may be someone else's work. */
export function inside(site: Site, ...parts: string[]): string {
  const path = join(...parts);
  site.locations.idOf(path);
  return path;
}

export function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.size} ${stats?.mtimeMs}`;
}

/** The events that importing these cells of Petri's would append. */
export function importedEvents(
  site: Site,
  dish: string,
  folders: readonly string[],
  known: ReadonlyMap<string, Cell>,
): StoredEvent[][] {
  if (folders.length === 0) return [];
  inside(site, dish, "queue.json");
  for (const folder of folders) for (const name of PETRI_FILES) inside(site, folder, name);
  return importsOf(dish, folders, known).map(({ id, event }) => stamped(id, [event]));
}

export const isHeld = (folder: string): boolean => existsSync(folder) && isLocked(folder);
