import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { confirmLocks } from "./held-locks.js";
import { makeFolder } from "./make-folder.js";
import { isMirrored } from "./mirror/paths.js";
import { discard, temporaryIn } from "./temporary.js";
import { writeFault, writing } from "./write-fault.js";

const BUFFERED_BYTES = 1 << 16;
/** The most that one UTF-16 unit takes in UTF-8. */
const WIDEST = 3;

/** Writes a file of any size from small pieces of text. */
export class TextWriter {
  readonly #descriptor: number;
  readonly #buffer = Buffer.allocUnsafe(BUFFERED_BYTES);
  #filled = 0;
  #open = true;
  /** Bytes given to `write` so far. */
  size = 0;

  constructor(readonly path: string) {
    this.#descriptor = writing(path, () => openSync(path, "w"));
  }

  write(text: string): void {
    const most = text.length * WIDEST;
    if (this.#filled + most > BUFFERED_BYTES) this.#flush();
    if (most > BUFFERED_BYTES) {
      const bytes = Buffer.from(text);
      this.#put(bytes);
      this.size += bytes.length;
      return;
    }
    const length = this.#buffer.write(text, this.#filled);
    this.#filled += length;
    this.size += length;
  }

  writeRecord(record: unknown): void {
    this.write(`${JSON.stringify(record)}\n`);
  }

  #flush(): void {
    this.#put(this.#buffer.subarray(0, this.#filled));
    this.#filled = 0;
  }

  #put(bytes: Buffer): void {
    writing(this.path, () => writeFileSync(this.#descriptor, bytes));
  }

  close(): void {
    if (!this.#open) return;
    this.#open = false;
    try {
      this.#flush();
    } finally {
      closeSync(this.#descriptor);
    }
  }
}

export async function withWriter<T>(path: string, fill: (writer: TextWriter) => T | Promise<T>): Promise<T> {
  const writer = new TextWriter(path);
  try {
    return await fill(writer);
  } finally {
    writer.close();
  }
}

/**
 * Has `produce` write a temporary file, then renames it, so that `path` is never seen half written. In a mirror, the
 * file is in S3 too by the time this returns.
 */
export async function replaceFile<T>(path: string, produce: (temporary: string) => T | Promise<T>): Promise<T> {
  writing(path, () => makeFolder(dirname(path)));
  const temporary = temporaryIn(dirname(path));
  try {
    const result = await produce(temporary);
    // Without this, a power cut can leave the new name on an empty file.
    const descriptor = openSync(temporary, "r+");
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    confirmLocks(path);
    if (isMirrored(path)) await (await import("./mirror/publish.js")).publish(temporary, path);
    else renameSync(temporary, path);
    return result;
  } catch (error) {
    throw writeFault(error, path, temporary);
  } finally {
    discard(temporary);
  }
}

export function writeJson(path: string, value: unknown): Promise<void> {
  return replaceFile(path, (temporary) => writeFileSync(temporary, `${JSON.stringify(value, null, 2)}\n`));
}

export interface Scratch {
  path: string;
  remove(): Promise<void>;
}

const scratchInUse = new Set<string>();

export async function scratchFolder(): Promise<Scratch> {
  const path = temporaryIn(tmpdir(), { hidden: false });
  writing(path, () => mkdirSync(path, { mode: 0o700 }));
  scratchInUse.add(path);
  return { path, remove: () => rm(path, { recursive: true, force: true }).finally(() => scratchInUse.delete(path)) };
}

/** For a program that ends with work under way. Scratch files hold copies of the user's data. */
export function removeAllScratch(): void {
  for (const path of scratchInUse) discard(path);
}
