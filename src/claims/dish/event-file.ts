import { randomBytes } from "node:crypto";
import { closeSync, existsSync, fstatSync, ftruncateSync, openSync, readFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import { isRecord } from "../../core/json.js";
import { readRange } from "../../storage/files.js";
import { confirmLocks } from "../../storage/held-locks.js";
import { writing } from "../../storage/write-fault.js";
import type { NewEvent, StoredEvent } from "./events.js";

/** Of the events, and of the files that are derived from them. */
export const DISH_VERSION = 1;

export const eventFile = (folder: string): string => join(folder, "events.jsonl");

function parsed(line: string): StoredEvent[] {
  try {
    const { node_id, ...event } = JSON.parse(line) as StoredEvent & { node_id?: string };
    if (!isRecord(event.data)) return [];
    // Before Petri 0.3, a cell was called a node.
    return [{ ...event, cell_id: node_id ?? event.cell_id, type: event.type.replace(/^node_/, "cell_") }];
  } catch {
    return [];
  }
}

/** A line that is torn or damaged is skipped. */
export function readEvents(folder: string): StoredEvent[] {
  const path = eventFile(folder);
  const events = existsSync(path) ? readFileSync(path, "utf8").split("\n").flatMap(parsed) : [];
  const newer = events.find(({ version = 0 }) => version > DISH_VERSION);
  if (newer) throw new InputError(`${path} has format version ${newer.version}. Upgrade Inquest to open it.`);
  return events;
}

/** A full disk may take the start of the text, which is then taken back. */
function appendWhole(path: string, text: string): void {
  const descriptor = openSync(path, "a+");
  try {
    const { size } = fstatSync(descriptor);
    const isTorn = size > 0 && readRange(descriptor, size - 1, 1).toString() !== "\n";
    const bytes = Buffer.from(isTorn ? `\n${text}` : text);
    let written = 0;
    try {
      while (written < bytes.length) written += writeSync(descriptor, bytes, written);
    } catch (error) {
      // Another process's events, had they come since, would go too.
      if (fstatSync(descriptor).size === size + written) ftruncateSync(descriptor, size);
      throw error;
    }
  } finally {
    closeSync(descriptor);
  }
}

/** New events as they are stored. */
export function stamped(cell_id: string, events: readonly NewEvent[]): StoredEvent[] {
  const timestamp = new Date().toISOString();
  return events.map(({ type, agent = "inquest", iteration = 0, data }) => {
    const id = `${cell_id}-${randomBytes(4).toString("hex")}`;
    return { id, cell_id, timestamp, type, agent, iteration, data, version: DISH_VERSION };
  });
}

/** The events go in one write, so that a kill cannot part them and another process cannot come between. */
export function appendEvents(folder: string, cell_id: string, events: readonly NewEvent[]): void {
  const lines = stamped(cell_id, events).map((event) => `${JSON.stringify(event)}\n`);
  const path = eventFile(folder);
  confirmLocks(path);
  writing(path, () => appendWhole(path, lines.join("")));
}
