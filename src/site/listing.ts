import { setTimeout } from "node:timers/promises";
import { reasonToSkip } from "../storage/faults.js";
import { bucketAndKey } from "../storage/location.js";
import { forget, objectRange } from "../storage/s3/objects.js";
import { objectsAt, outsideExports } from "../storage/s3/walk-objects.js";
import { namesBelow } from "../storage/within.js";
import { isObject } from "../transcripts/remote-index.js";
import { type Listed, PASSED_OVER, versionOf } from "./listed.js";

const FRESH_MS = 3000;
/** A request lists 1,000 objects, so a large folder costs one request a second. */
const FRESH_MS_PER_OBJECT = 1;
const LONGEST_WAIT_MS = 2000;

/** What an opened folder in S3 holds. Requests cost money, so all who ask within a few seconds share one listing. */
export class Listing {
  #entries = new Map<string, Listed>();
  readonly #versions = new Map<string, string>();
  #look?: { done: Promise<void>; waited: Promise<unknown> };
  #freshUntil = 0;

  constructor(
    readonly root: string,
    /** An export lists once, and waits out a short outage. A page is told of one at once. */
    private readonly isLive: boolean,
  ) {}

  async #list(): Promise<void> {
    let count = 0;
    this.#freshUntil = Number.POSITIVE_INFINITY;
    try {
      const objects = (await objectsAt(this.root, { isUrgent: this.isLive })) ?? [];
      count = objects.length;
      const entries = new Map<string, Listed>();
      if (count > 0 || !bucketAndKey(this.root).Key) entries.set(this.root, folderAt(this.root));
      for (const object of outsideExports(objects)) {
        const names = namesBelow(this.root, object.path);
        if (!names || names.some((name) => PASSED_OVER.has(name))) continue;
        let folder = this.root;
        for (const name of names.slice(0, -1)) {
          folder += `/${name}`;
          if (!entries.has(folder)) entries.set(folder, folderAt(folder));
        }
        entries.set(object.path, { ...object, isFolder: false });
        // Or a reader would go by the ETag that it saw last, and be given that version from memory.
        if (this.#entries.get(object.path)?.etag !== object.etag) forget(object.path);
      }
      this.#entries = entries;
      this.#versions.clear();
    } finally {
      if (this.isLive) this.#freshUntil = performance.now() + Math.max(FRESH_MS, count * FRESH_MS_PER_OBJECT);
    }
  }

  #current(): { done: Promise<void>; waited: Promise<unknown> } {
    if (!this.#look || performance.now() >= this.#freshUntil) {
      const done = this.#list();
      this.#look = {
        done,
        waited: Promise.race([done.catch(() => {}), setTimeout(LONGEST_WAIT_MS, 0, { ref: false })]),
      };
    }
    return this.#look;
  }

  /** Throws unless the folder can be listed and its files read, which are separate permissions. */
  async open(): Promise<void> {
    await this.#current().done;
    const file = [...this.#entries.values()].find(
      ({ path, size }) => size > 0 && /\.(eval|jsonl?|parquet)$/.test(path),
    );
    if (file && isObject(file)) await objectRange(file, 0, 1).catch(reasonToSkip);
  }

  /** If S3 is slow or fails, the last listing stands, so that a page that needs only local files goes on working. */
  async refresh(): Promise<void> {
    await this.#current().waited;
  }

  entry(path: string): Listed | undefined {
    return this.#entries.get(path);
  }

  below(path: string): Listed[] {
    const prefix = `${path}/`;
    return [...this.#entries.values()].filter((each) => each.path === path || each.path.startsWith(prefix));
  }

  /** Throws while the folder cannot be listed. */
  async version(path: string): Promise<string> {
    await this.#current().done;
    const version = this.#versions.get(path) ?? versionOf(this.below(path));
    this.#versions.set(path, version);
    return version;
  }
}

const folderAt = (path: string): Listed => ({ path, size: 0, modified: 0, isFolder: true });
