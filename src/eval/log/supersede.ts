import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "../../core/hash.js";
import { KeyTable } from "../../core/key-table.js";
import type { TranscriptInfo } from "../../core/transcript.js";
import { catalog } from "../../transcripts/catalog.js";
import type { StoredLog } from "../run/task-store.js";

/** Whether the file is still as it was written. */
export function isIntact(logDir: string, { name, size }: StoredLog): boolean {
  return statSync(join(logDir, name), { throwIfNoEntry: false })?.size === size;
}

const outputOf = ({ transcript_id }: TranscriptInfo): string => sha256(transcript_id);
const placeOf = ({ task_id, task_repeat }: TranscriptInfo): string => sha256(`${task_repeat} ${task_id}`);

async function holdsAll(held: KeyTable, path: string): Promise<boolean> {
  let isWhole = true;
  const onDamage = (): void => {
    isWhole = false;
  };
  for await (const { info } of catalog([path], onDamage)) {
    // A sample that errored is held by its next try.
    if (!held.get(outputOf(info)) && !(info.error && held.get(placeOf(info)))) return false;
  }
  return isWhole;
}

/** Removes the older logs whose every sample the successor holds, and returns them. A log never gives way to a lesser one. */
export async function supersede(
  logDir: string,
  older: readonly StoredLog[],
  successor: StoredLog,
): Promise<StoredLog[]> {
  if (older.length === 0) return [];
  const held = new KeyTable();
  for await (const { info } of catalog([join(logDir, successor.name)], () => {})) {
    held.set(outputOf(info));
    held.set(placeOf(info));
  }
  const removed: StoredLog[] = [];
  for (const log of older) {
    const isLesser = (log.status === "success" && successor.status !== "success") || (log.scored && !successor.scored);
    if (isLesser || !isIntact(logDir, log) || !(await holdsAll(held, join(logDir, log.name)))) continue;
    rmSync(join(logDir, log.name));
    removed.push(log);
  }
  return removed;
}
