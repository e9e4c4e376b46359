import { existsSync, utimesSync } from "node:fs";
import { dirname, sep } from "node:path";
import { codeOf } from "../core/errors.js";
import { StorageError } from "./faults.js";

const HEARTBEAT_MS = 5000;

interface HeldLock {
  folder: string;
  claim: string;
  renewed: number;
  isLost: boolean;
}

const held = new Set<HeldLock>();

function renew(lock: HeldLock): void {
  const now = new Date();
  lock.renewed = now.getTime();
  try {
    utimesSync(lock.claim, now, now);
  } catch (error) {
    // If the folder is gone or read-only, the work's own writes will report that.
    lock.isLost ||= codeOf(error) === "ENOENT" && existsSync(lock.folder);
  }
}

/** Keeps a claim's file fresh, for contenders that cannot see this process, until the returned function is called. */
export function keepClaim(claim: string): () => void {
  const lock = { folder: dirname(claim) + sep, claim, renewed: Date.now(), isLost: false };
  const heartbeat = setInterval(() => renew(lock), HEARTBEAT_MS).unref();
  held.add(lock);
  return () => {
    clearInterval(heartbeat);
    held.delete(lock);
  };
}

/** Call it before a write. A run that was suspended may have lost its folder to another, and wakes before its timer. */
export function confirmLocks(path: string): void {
  for (const lock of held) {
    if (!path.startsWith(lock.folder)) continue;
    if (Date.now() - lock.renewed >= HEARTBEAT_MS) renew(lock);
    if (lock.isLost) {
      throw new StorageError(
        `${dirname(lock.claim)}: Another run has taken the folder over, so this one has stopped. Resume once the other has ended.`,
      );
    }
  }
}
