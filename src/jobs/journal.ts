import { closeSync, existsSync, fdatasync, fdatasyncSync, openSync, truncateSync, writeFileSync } from "node:fs";
import { InputError } from "../core/errors.js";
import { KeyTable } from "../core/key-table.js";
import { NO_USAGE, sumUsage, type UnitRecord, usageOf } from "../models/usage.js";
import { confirmLocks } from "../storage/held-locks.js";
import { readLines } from "../storage/lines.js";
import { isMirrored } from "../storage/mirror/paths.js";
import { ReadWindow } from "../storage/read-window.js";

const FORMAT = "inquest-journal";
const VERSION = 1;
const SYNC_EVERY_MS = 1000;

export interface Outcome<Data> {
  ok: boolean;
  data: Data;
}

type Entry =
  { format: string; version: number } | { unit: string; reply: UnitRecord } | ({ unit: string } & Outcome<unknown>);

type Span = [offset: number, length: number];

/**
 * The record of a run: one line for each model reply as it arrives, and one for each unit's outcome. A line is handed
 * to the system before anything depends on it, so killing the process loses none. Memory holds only where lines are.
 */
export class Journal {
  /** Offset, length and success of each unit's latest outcome. */
  readonly #outcomes = new KeyTable(3);
  /** Replies of the units that were cut off before their outcome. */
  readonly #unfinished = new Map<string, Span[]>();
  #descriptor?: number;
  #window?: ReadWindow;
  #lastSync = Date.now();
  #broken?: unknown;
  #onClose?: () => void;
  /** Bytes of whole lines. */
  size = 0;
  /** Of every reply in the journal, whatever became of its unit. */
  usage = NO_USAGE;

  private constructor(readonly path: string) {}

  /** To write, hold the folder's lock. A reader needs none, and sees the lines that were whole when it opened. */
  static async open(path: string, mode: "read" | "write"): Promise<Journal> {
    if (!isMirrored(path)) return Journal.#openFile(path, mode);
    const { fetchJournal } = await import("../storage/mirror/fetch-journal.js");
    const copy = await fetchJournal(path, mode);
    try {
      const journal = await Journal.#openFile(copy.path, mode);
      journal.#onClose = copy.remove;
      return journal;
    } catch (error) {
      copy.remove?.();
      throw error;
    }
  }

  static async #openFile(path: string, mode: "read" | "write"): Promise<Journal> {
    const journal = new Journal(path);
    const exists = existsSync(path);
    if (exists) await journal.#load();
    if (mode === "read" && !exists) return journal;
    // Windows cannot shorten a file through a descriptor that appends.
    if (mode === "write" && exists) truncateSync(path, journal.size);
    journal.#descriptor = openSync(path, mode === "read" ? "r" : "a+");
    if (mode === "write" && journal.size === 0) journal.#append(JSON.stringify({ format: FORMAT, version: VERSION }));
    return journal;
  }

  async #load(): Promise<void> {
    for await (const { bytes, offset, terminated } of readLines(this.path)) {
      if (!terminated) break;
      this.size = offset + bytes.length + 1;
      let entry: Entry;
      try {
        entry = JSON.parse(bytes.toString()) as Entry;
        if ("reply" in entry) this.#noteReply(entry.unit, entry.reply, [offset, bytes.length]);
        if ("ok" in entry) this.#noteOutcome(entry.unit, entry.ok, [offset, bytes.length]);
      } catch {
        // A power cut can spoil a line in the middle. Its unit counts as not done.
        continue;
      }
      if ("format" in entry && entry.version > VERSION) {
        throw new InputError(`${this.path} has format version ${entry.version}. Upgrade Inquest to open it.`);
      }
    }
  }

  #noteReply(unit: string, reply: UnitRecord, span: Span): void {
    this.usage = sumUsage(this.usage, usageOf(reply));
    const spans = this.#unfinished.get(unit) ?? [];
    spans.push(span);
    this.#unfinished.set(unit, spans);
  }

  #noteOutcome(unit: string, ok: boolean, span: Span): void {
    this.#outcomes.set(unit, [...span, Number(ok)]);
    this.#unfinished.delete(unit);
  }

  #append(line: string): Span {
    // After a failed write the file may end in half a line, which would spoil the next one too.
    if (this.#broken) throw this.#broken;
    if (this.#descriptor === undefined) throw new Error(`${this.path} is closed.`);
    const bytes = Buffer.from(`${line}\n`);
    try {
      confirmLocks(this.path);
      writeFileSync(this.#descriptor, bytes);
    } catch (error) {
      this.#broken = error;
      throw error;
    }
    this.size += bytes.length;
    if (Date.now() - this.#lastSync > SYNC_EVERY_MS) {
      this.#lastSync = Date.now();
      fdatasync(this.#descriptor, () => {});
    }
    return [this.size - bytes.length, bytes.length - 1];
  }

  #read<T>([offset, length]: Span): T {
    if (this.#descriptor === undefined) throw new Error(`${this.path} is closed.`);
    this.#window ??= new ReadWindow(this.#descriptor);
    return JSON.parse(this.#window.text(offset, length)) as T;
  }

  recordReply(unit: string, reply: UnitRecord): void {
    this.#noteReply(unit, reply, this.#append(JSON.stringify({ unit, reply })));
  }

  /** `json` is the outcome's data, already serialised by whoever ran the unit. */
  recordOutcome(unit: string, ok: boolean, json: string): void {
    this.#noteOutcome(unit, ok, this.#append(`{"unit":"${unit}","ok":${ok},"data":${json}}`));
  }

  succeeded(unit: string): boolean {
    return this.#outcomes.get(unit)?.[2] === 1;
  }

  outcome<Data>(unit: string): Outcome<Data> | undefined {
    const [offset, length] = this.#outcomes.get(unit) ?? [];
    return offset === undefined || length === undefined ? undefined : this.#read([offset, length]);
  }

  /** The replies that a unit had when it was cut off. A unit that ended in an error has none, and calls afresh. */
  replies(unit: string): UnitRecord[] {
    return this.#unfinished.get(unit)?.map((span) => this.#read<{ reply: UnitRecord }>(span).reply) ?? [];
  }

  /** Makes what was written safe from a power cut too. */
  sync(): void {
    if (this.#descriptor !== undefined) fdatasyncSync(this.#descriptor);
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
    this.#onClose?.();
  }
}
