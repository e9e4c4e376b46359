import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { codeOf } from "../../core/errors.js";
import { Semaphore } from "../../core/semaphore.js";
import { StorageError } from "../faults.js";
import { withFile } from "../files.js";
import { deleteObject, upload } from "../s3/transfer.js";
import { JournalSender } from "./journal-sender.js";
import type { Lease } from "./lease.js";
import { LEASE, locationOf } from "./paths.js";
import { encloses, filesBelow, pull, type Wanted } from "./pull.js";
import { isJournal } from "./segments.js";
import { forgetSynced, isUnsent, noteSynced } from "./synced.js";

/** A folder that this process writes to under a lease. */
export class Hold {
  readonly #turns = new Semaphore(1);
  readonly #journals = new Map<string, JournalSender>();
  /** The files that S3 has too. */
  readonly #shared = new Set<string>();

  constructor(
    readonly folder: string,
    readonly lease: Lease,
  ) {}

  /** False once the cache has been cleared under the run. A missing file is then no sign that the run removed it. */
  get isIntact(): boolean {
    return existsSync(join(this.folder, LEASE));
  }

  #files(): string[] {
    const all = filesBelow(this.folder);
    const others = all.filter((path) => basename(path) === LEASE && dirname(path) !== this.folder).map(dirname);
    const isShown = (path: string): boolean => !/(^|[/\\])\.|\.tmp$/.test(relative(this.folder, path));
    return all.filter((path) => isShown(path) && !others.some((other) => encloses(other, path))).sort();
  }

  async start(wanted: Wanted): Promise<void> {
    await pull(this.folder, wanted, { keepsUnsent: this.lease.isContinued });
    this.lease.markReady();
    for (const path of this.#files()) {
      if (!isJournal(path)) this.#shared.add(path);
      else if (this.lease.isContinued) await this.follow(path);
    }
  }

  /** Fetches a journal, and from then on sends what is added to it. */
  follow(path: string): Promise<void> {
    return this.#turns.use(async () => {
      if (!this.#journals.has(path)) this.#journals.set(path, await JournalSender.open(path, this.lease));
    });
  }

  /** For a file that another program wrote, as Inspect AI does its logs. */
  #sendFile(path: string): Promise<void> {
    return withFile(path, async (file) => {
      const { size, modified } = file;
      const { ino } = statSync(path);
      const approve = (): Promise<void> => {
        const now = statSync(path);
        // One that was replaced meanwhile is still whole in the open file, unlike one that was edited in place.
        if (now.ino === ino && now.mtimeMs !== modified) throw new StorageError(`${path} was edited on its way to S3.`);
        return this.lease.confirm();
      };
      noteSynced(path, { etag: await upload(file, locationOf(path), approve), size, modified });
      this.#shared.add(path);
    }).catch((error) => (codeOf(error) === "ENOENT" ? undefined : Promise.reject(error)));
  }

  send(): Promise<void> {
    return this.#turns.use(async () => {
      await this.lease.confirm();
      for (const journal of this.#journals.values()) await journal.send();
      for (const path of this.#files()) if (!isJournal(path) && isUnsent(path)) await this.#sendFile(path);
    });
  }

  async finish(): Promise<void> {
    await this.send();
    for (const journal of this.#journals.values()) await journal.join();
    for (const path of this.#shared) {
      if (existsSync(path) || !this.isIntact) continue;
      await deleteObject(locationOf(path));
      forgetSynced(path);
    }
    await this.lease.release();
  }
}
