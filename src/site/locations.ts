import { existsSync } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { basename, join, sep } from "node:path";
import { InputError } from "../core/errors.js";
import { isS3, storageLocation } from "../storage/location.js";
import { locationOf, withLocations } from "../storage/mirror/paths.js";
import { BUNDLE_MARK } from "../storage/s3/walk-objects.js";
import { isWithin, namesBelow, realPath } from "../storage/within.js";
import { NotFoundError, OutsideError } from "./errors.js";
import { type Listed, PASSED_OVER, versionOf } from "./listed.js";
import { Listing } from "./listing.js";

export { realPath };

const missing = (root: string): Error =>
  new InputError(`${root} does not exist. Name a folder of ${isS3(root) ? "logs or scans" : "logs, scans or claims"}.`);

/**
 * The opened folders. The browser knows a path only by its id, which is its root's name and the way from there, so
 * that an export does not tell where its files were.
 */
export class Locations {
  readonly #named = new Map<string, string>();
  /** On a disk and in S3. */
  readonly opened: readonly string[];
  /** Those on a disk, which alone can hold claims and validation files. */
  readonly roots: readonly string[];
  /** Of those in S3, but for one inside another. */
  readonly listings: readonly Listing[];

  constructor(given: readonly string[], isLive: boolean) {
    this.opened = [...new Set(given.map((location) => realPath(storageLocation(location))))];
    this.roots = this.opened.filter((root) => !isS3(root));
    this.listings = this.opened
      .filter((root) => isS3(root) && !this.opened.some((other) => other !== root && isWithin(other, root)))
      .map((root) => new Listing(root, isLive));
    for (const root of this.opened) {
      if (!isS3(root) && !existsSync(root)) throw missing(root);
      const base = basename(root) || "root";
      let name = base;
      for (let count = 2; this.#named.has(name); count++) name = `${base}-${count}`;
      this.#named.set(name, root);
    }
  }

  /** Takes the first look at S3, and throws what would keep a folder there from being read. */
  async open(): Promise<void> {
    for (const listing of this.listings) await listing.open();
    for (const root of this.opened) if (!this.exists(root)) throw missing(root);
  }

  /** Brings what `exists` and `locate` know of S3 up to date. */
  async refresh(): Promise<void> {
    await Promise.all(this.listings.map((listing) => listing.refresh()));
  }

  #listingOf(path: string): Listing | undefined {
    return this.listings.find(({ root }) => isWithin(root, path));
  }

  /** An object in S3, as it was last listed. */
  listed(path: string): Listed | undefined {
    return this.#listingOf(path)?.entry(path);
  }

  exists(path: string): boolean {
    return isS3(path) ? this.listed(path) !== undefined : existsSync(path);
  }

  /** Whether a path, with its links followed, is under an opened folder. It need not exist yet. */
  contains(path: string): boolean {
    const real = realPath(locationOf(path));
    return this.opened.some((root) => isWithin(root, real));
  }

  /** Undefined for a location outside. It takes a path or a URL, as logs and scans record them. */
  findId(location: string): string | undefined {
    if (!isS3(location) && /^(?!file:)[a-z][a-z0-9+]+:\/\//i.test(location)) return undefined;
    const real = isS3(location) ? location : realPath(locationOf(storageLocation(location)));
    for (const [name, root] of this.#named) {
      const names = namesBelow(root, real);
      if (names) return [name, ...names].join("/");
    }
    return undefined;
  }

  idOf(path: string): string {
    const id = this.findId(path);
    if (id === undefined) throw new OutsideError(`${basename(path)} is outside the folders that the viewer opened.`);
    return id;
  }

  /** A message with each path under a root written as its id. */
  withIds(text: string): string {
    return [...this.#named].reduce(
      (rest, [name, root]) => (root === sep ? rest : rest.replaceAll(root, () => name)),
      withLocations(text),
    );
  }

  /** The only way from what a browser sent to a path, or to a location in S3. */
  locate(id: string, { mustExist = true } = {}): string {
    const [name = "", ...rest] = id.split("/");
    const root = id.includes("\0") ? undefined : this.#named.get(name);
    const path = root && (isS3(root) ? [root, ...rest].join("/") : join(root, ...rest));
    if (!path || !this.contains(path)) throw new OutsideError(`${id} is outside the folders that the viewer opened.`);
    if (mustExist && !this.exists(path)) throw new NotFoundError(`${id} does not exist. It may have been moved.`);
    return realPath(path);
  }

  /** As `locate`, for what the viewer also writes. */
  pathOf(id: string, options?: { mustExist?: boolean }): string {
    const path = this.locate(id, options);
    if (!isS3(path)) return path;
    throw new InputError(`${id} is in S3, but claims and validation files stay local. Open a local folder for them.`);
  }

  /** All at or below `path`, but for tools' folders, exports, and links that lead outside. */
  async list(path: string, seen = new Set<string>()): Promise<Listed[]> {
    if (isS3(path)) {
      const listing = this.#listingOf(path);
      await listing?.refresh();
      return listing?.below(path) ?? [];
    }
    const stats = await stat(path).catch(() => undefined);
    if (stats?.isFile()) return [{ path, size: stats.size, modified: stats.mtimeMs, isFolder: false }];
    if (!stats?.isDirectory() || seen.has(path)) return [];
    seen.add(path);
    const entries = await readdir(path, { withFileTypes: true }).catch(() => []);
    if (entries.some(({ name }) => name === BUNDLE_MARK)) return [];
    const below = await Promise.all(
      entries.map((entry) => {
        if (PASSED_OVER.has(entry.name)) return [];
        const child = join(path, entry.name);
        if (!entry.isSymbolicLink()) return this.list(child, seen);
        return this.contains(child) ? this.list(realPath(child), seen) : [];
      }),
    );
    return [{ path, size: 0, modified: 0, isFolder: true }].concat(below.flat());
  }

  /** Text that changes whenever a file at or below `path` does. Throws while that is in S3 and cannot be listed. */
  async version(path: string): Promise<string> {
    return this.#listingOf(path)?.version(path) ?? versionOf(await this.list(path));
  }
}
