import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { randomId } from "../core/hash.js";
import { MARK, ownerOf, ownMark } from "./owner.js";

const TEMPORARY = new RegExp(`^\\.?inquest-(${MARK})-\\w+\\.tmp$`);
const FOLDERS_REMEMBERED = 1000;

const cleared = new Set<string>();

/** For what nobody needs any more. A failure to remove it must not hide the outcome of the work. */
export function discard(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // The next process that may write here takes it.
  }
}

function clearLeftovers(folder: string): void {
  if (cleared.has(folder)) return;
  if (cleared.size === FOLDERS_REMEMBERED) cleared.clear();
  cleared.add(folder);
  try {
    for (const name of readdirSync(folder)) {
      const [, mark] = TEMPORARY.exec(name) ?? [];
      if (mark && ownerOf(mark).state === "ended") discard(join(folder, name));
    }
  } catch {
    // A folder that is missing or cannot be listed shows no leftovers.
  }
}

/** A new path for a file or folder that lives no longer than this process. Those that killed ones left are removed. */
export function temporaryIn(folder: string, { hidden = true } = {}): string {
  clearLeftovers(folder);
  return join(folder, `${hidden ? "." : ""}inquest-${ownMark()}-${randomId().slice(-8)}.tmp`);
}
