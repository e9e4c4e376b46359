import { existsSync, linkSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { codeOf } from "../../core/errors.js";
import { discard, temporaryIn } from "../../storage/temporary.js";
import { readVersioned } from "../../storage/versioned.js";
import { writeJson } from "../../storage/write.js";

const VERSION = 1;
const NAME = /^[0-9a-f]{32}(?=\.json$)/;

/** A folder of records, one file each. A record appears whole or not at all, so processes share it with no lock. */
export class Shelf<T extends object> {
  constructor(private readonly folder: string) {}

  #path(id: string): string {
    return join(this.folder, `${id}.json`);
  }

  get(id: string): T | undefined {
    return NAME.test(`${id}.json`) ? readVersioned<T & { version: number }>(this.#path(id), VERSION) : undefined;
  }

  all(): T[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return names.flatMap((name) => this.get(NAME.exec(name)?.[0] ?? "") ?? []);
  }

  set(id: string, record: T): Promise<void> {
    return writeJson(this.#path(id), { version: VERSION, ...record });
  }

  /** Stores the record unless there is one already, and gives the one that stands. */
  async add(id: string, record: T): Promise<T> {
    const earlier = this.get(id);
    if (earlier) return earlier;
    const draft = temporaryIn(this.folder);
    await writeJson(draft, { version: VERSION, ...record });
    try {
      // Unlike a rename, a link fails if another process came first.
      linkSync(draft, this.#path(id));
    } catch (error) {
      // Some file systems have no links.
      if (codeOf(error) !== "EEXIST" && !this.get(id)) await this.set(id, record);
    } finally {
      discard(draft);
    }
    return this.get(id) ?? record;
  }

  remove(id: string): void {
    rmSync(this.#path(id), { force: true });
  }
}
