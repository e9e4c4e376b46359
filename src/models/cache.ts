import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { ModelOutput } from "../core/model-output.js";
import { makeFolder } from "../storage/make-folder.js";
import { discard, temporaryIn } from "../storage/temporary.js";

const VERSION = 1;

/** Replies on disk, one file each, so that any number of runs can share the folder. */
export class ReplyCache {
  readonly #turns = new Map<string, Promise<unknown>>();

  constructor(readonly folder: string) {}

  #path(key: string): string {
    return join(this.folder, "replies", key.slice(0, 2), `${key}.json`);
  }

  /** An entry that cannot be read is a miss. */
  get(key: string): ModelOutput | undefined {
    try {
      const entry = JSON.parse(readFileSync(this.#path(key), "utf8")) as { version: number; output: ModelOutput };
      return entry.version === VERSION && entry.output.choices.length > 0 ? entry.output : undefined;
    } catch {
      return undefined;
    }
  }

  set(key: string, output: ModelOutput): void {
    const path = this.#path(key);
    const temporary = temporaryIn(join(this.folder, "replies"));
    makeFolder(dirname(path), 0o700);
    try {
      writeFileSync(temporary, JSON.stringify({ version: VERSION, output }));
      renameSync(temporary, path);
    } catch (error) {
      discard(temporary);
      throw error;
    }
  }

  delete(key: string): void {
    rmSync(this.#path(key), { force: true });
  }

  /** Runs like requests one after another, so that the later ones find the first one's reply and pay nothing. */
  async inTurn<T>(key: string, work: () => Promise<T>): Promise<T> {
    const turn = this.#turns.get(key)?.then(work, work) ?? work();
    this.#turns.set(key, turn);
    try {
      return await turn;
    } finally {
      if (this.#turns.get(key) === turn) this.#turns.delete(key);
    }
  }
}
