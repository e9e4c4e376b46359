import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readVersioned } from "../../storage/versioned.js";
import { writeJson } from "../../storage/write.js";
import type { PreparedTask } from "./prepare-task.js";

const VERSION = 1;

export interface StoredLog {
  /** In the log folder. */
  name: string;
  /** A file of another size has been edited since, and is its editor's. */
  size: number;
  /** The task's `id`. */
  task: string;
  /** A hash of all that the log holds. */
  state: string;
  status: string;
  scored: boolean;
}

export interface StoredTask {
  version: number;
  determinants: Record<string, string>;
  logs: StoredLog[];
}

/** A task's own files in a log folder. Each task has its own lock, so that different tasks can run side by side. */
export function storeOf(logDir: string, key: string) {
  const folder = join(logDir, ".inquest", key);
  return { folder, journal: join(folder, "journal.jsonl"), index: join(folder, "task.json") };
}

export function readStoredTask(logDir: string, key: string): StoredTask | undefined {
  return readVersioned<StoredTask>(storeOf(logDir, key).index, VERSION);
}

export function writeStoredTask(logDir: string, { key, determinants }: PreparedTask, logs: StoredLog[]): Promise<void> {
  return writeJson(storeOf(logDir, key).index, { version: VERSION, determinants, logs });
}

/** Every task that has run in a log folder. */
export function storedTasks(logDir: string): StoredTask[] {
  const root = join(logDir, ".inquest");
  const keys = existsSync(root) ? readdirSync(root).filter((name) => /^[0-9a-f]{32}$/.test(name)) : [];
  return keys.flatMap((key) => readStoredTask(logDir, key) ?? []);
}
