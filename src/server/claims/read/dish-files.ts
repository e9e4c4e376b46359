import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Cell } from "../../../claims/dish/cell.js";
import { readEvents } from "../../../claims/dish/event-file.js";
import type { StoredEvent } from "../../../claims/dish/events.js";
import { importCells } from "../../../claims/dish/petri-import.js";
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

/** The events that importing these cells of Petri's would append. The import is run on copies. */
export function importedEvents(
  site: Site,
  dish: string,
  folders: readonly string[],
  known: ReadonlyMap<string, Cell>,
): StoredEvent[][] {
  if (folders.length === 0) return [];
  inside(site, dish, "queue.json");
  const scratch = mkdtempSync(join(tmpdir(), "inquest-"));
  try {
    const copies = folders.map((folder, index) => {
      const copy = join(scratch, String(index));
      mkdirSync(copy);
      for (const name of ["metadata.json", "evidence.md", "summary.md"])
        if (existsSync(join(folder, name))) copyFileSync(inside(site, folder, name), join(copy, name));
      return copy;
    });
    importCells(dish, copies, known);
    return copies.map(readEvents);
  } catch (error) {
    if (error instanceof Error)
      for (const [index, folder] of folders.entries())
        error.message = error.message.replaceAll(join(scratch, String(index), "/"), join(folder, "/"));
    throw error;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export const isHeld = (folder: string): boolean => existsSync(folder) && isLocked(folder);
