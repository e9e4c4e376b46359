import { mkdirSync } from "node:fs";
import { FolderInUse, withLock } from "../../storage/lock.js";
import { writing } from "../../storage/write-fault.js";

export const BUSY = Symbol("busy");

/** Runs `work` under the folder's lock, unless a live process holds it. */
export async function unlessBusy<T>(folder: string, work: () => Promise<T>): Promise<T | typeof BUSY> {
  writing(folder, () => mkdirSync(folder, { recursive: true }));
  let isHeld = false;
  try {
    return await withLock(folder, () => {
      isHeld = true;
      return work();
    });
  } catch (error) {
    if (!isHeld && error instanceof FolderInUse) return BUSY;
    throw error;
  }
}
