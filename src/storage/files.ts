import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { InputError, messageOf } from "../core/errors.js";

export interface FileInfo {
  path: string;
  size: number;
  /** Milliseconds since 1970. */
  modified: number;
}

/** A file that is read by range, so that no reader needs the whole of it. */
export interface OpenFile extends FileInfo {
  /** Fewer bytes than asked for only at the end of the file. */
  read(offset: number, length: number): Promise<Buffer>;
  close(): void;
}

/** The absolute path that a user's location names. */
export function localPath(location: string, base = "."): string {
  if (location.startsWith("file://")) return fileURLToPath(location);
  const scheme = /^([a-z][a-z0-9+]+):\/\//i.exec(location)?.[1];
  if (scheme) throw new InputError(`${location}: Inquest does not open ${scheme}:// locations. Use a local path.`);
  return resolve(base, location.replace(/^~(?=$|[/\\])/, homedir()));
}

export function readRange(descriptor: number, offset: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  let filled = 0;
  while (filled < length) {
    const count = readSync(descriptor, buffer, filled, Math.min(length - filled, 1 << 30), offset + filled);
    if (count === 0) break;
    filled += count;
  }
  return buffer.subarray(0, filled);
}

let lastTurn = 0;

export async function openFile(path: string): Promise<OpenFile> {
  const descriptor = openSync(path, "r");
  const { size, mtimeMs } = fstatSync(descriptor);
  return {
    path,
    size,
    modified: mtimeMs,
    async read(offset, length) {
      // A cached local read takes less time than a trip through Node's thread pool, so it is synchronous.
      // Timers and Ctrl-C still need a turn now and then.
      const bytes = readRange(descriptor, offset, Math.max(0, Math.min(length, size - offset)));
      if (performance.now() - lastTurn > 20) {
        await setImmediate();
        lastTurn = performance.now();
      }
      return bytes;
    },
    close: () => closeSync(descriptor),
  };
}

export async function withFile<T>(path: string, use: (file: OpenFile) => Promise<T>): Promise<T> {
  const file = await openFile(path);
  try {
    return await use(file);
  } finally {
    file.close();
  }
}

export async function fileInfo(path: string): Promise<FileInfo> {
  const { size, mtimeMs } = await stat(path);
  return { path, size, modified: mtimeMs };
}

export interface WalkOptions {
  /** Whether to look inside a sub-folder of this name. */
  enter(name: string): boolean;
  onUnreadable(path: string, reason: string): void;
}

/** Every regular file at or below `path`, in name order. Links are followed, each folder once. */
export async function* walk(path: string, options: WalkOptions, seen = new Set<string>()): AsyncGenerator<FileInfo> {
  let names: string[];
  try {
    const stats = await stat(path);
    if (stats.isFile()) yield { path, size: stats.size, modified: stats.mtimeMs };
    if (!stats.isDirectory()) return;
    const real = await realpath(path);
    if (seen.has(real)) return;
    seen.add(real);
    const entries = await readdir(path, { withFileTypes: true });
    names = entries.filter((entry) => entry.isFile() || options.enter(entry.name)).map((entry) => entry.name);
  } catch (error) {
    options.onUnreadable(path, messageOf(error));
    return;
  }
  for (const name of names.sort()) yield* walk(join(path, name), options, seen);
}
