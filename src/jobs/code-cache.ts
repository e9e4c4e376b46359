import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";

const CHECK_BYTES = 4;

/** V8 compares only the source's length, and crashes on damaged code. */
const checkOf = (source: Buffer, code: Buffer): number => crc32(code, crc32(source));

/**
 * Compiled code on disk, for one version of Node. Whatever fails is a miss. It lies beside its source, since whoever
 * can write it can run code, and the folder of cached replies may be shared with others.
 */
export class CodeCache {
  readonly #folder: string;

  constructor(sources: string) {
    this.#folder = join(sources, "compiled", `${process.version}-${process.arch}`);
  }

  get(name: string, source: Buffer): Buffer | undefined {
    try {
      const entry = readFileSync(join(this.#folder, name));
      const code = entry.subarray(0, -CHECK_BYTES);
      return entry.readUInt32LE(code.length) === checkOf(source, code) ? code : undefined;
    } catch {
      return undefined;
    }
  }

  set(name: string, source: Buffer, code: Buffer): void {
    const entry = Buffer.concat([code], code.length + CHECK_BYTES);
    entry.writeUInt32LE(checkOf(source, code), code.length);
    const path = join(this.#folder, name);
    try {
      mkdirSync(this.#folder, { recursive: true });
      writeFileSync(`${path}.${process.pid}`, entry);
      renameSync(`${path}.${process.pid}`, path);
    } catch {
      // The next command compiles it again.
      if (existsSync(`${path}.${process.pid}`)) rmSync(`${path}.${process.pid}`);
    }
  }
}
