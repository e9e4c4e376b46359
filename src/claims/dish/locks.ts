import { existsSync } from "node:fs";
import { FolderInUse, withLock } from "../../storage/lock.js";
import { makeFolder } from "../../storage/make-folder.js";
import { writing } from "../../storage/write-fault.js";

export const BUSY = Symbol("busy");

/** Runs `work` under the folder's lock, unless a live process holds it. */
export async function unlessBusy<T>(folder: string, work: () => Promise<T>): Promise<T | typeof BUSY> {
  writing(folder, () => makeFolder(folder));
  let isHeld = false;
  try {
    return await withLock(folder, () => {
      isHeld = true;
      return work();
    });
  } catch (error) {
    // A holder may remove the folder as its last step.
    if (!isHeld && (error instanceof FolderInUse || !existsSync(folder))) return BUSY;
    throw error;
  }
}
