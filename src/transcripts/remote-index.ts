import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { randomId } from "../core/hash.js";
import { Semaphore } from "../core/semaphore.js";
import { VERSION } from "../core/version.js";
import { ObjectChanged, reasonToSkip, untilUnchanged } from "../storage/faults.js";
import type { FileInfo } from "../storage/files.js";
import { readRecords } from "../storage/records.js";
import { derivedPath, ensureFile } from "../storage/s3/derived.js";
import { assume, type ObjectInfo } from "../storage/s3/objects.js";
import { requireObject } from "../storage/s3/open-object.js";
import { withWriter } from "../storage/write.js";
import type { IndexEntry, TranscriptFormat } from "./format.js";
import type { FormatName } from "./formats.js";

/** Gives a file's entries, and then returns its parents. */
export type Indexer = (onDamage: (reason: string) => void) => AsyncGenerator<IndexEntry<unknown>, string[]>;

type Line = { entry: IndexEntry<unknown> } | { damage: string } | { parents: string[] };

/** Another release may make something else of the same bytes. */
const MADE_BY = `1 ${VERSION}`;
/** Each Parquet file that is being looked at has a DuckDB of its own. */
const databases = new Semaphore(2);

export const isObject = <T extends FileInfo>(file: T): file is T & ObjectInfo => file.etag !== undefined;

/** The cached file of what `produce` makes of an object, which is read only if this version of it is new. */
function derived(kind: string, listed: ObjectInfo, produce: (temporary: string) => Promise<unknown>): Promise<string> {
  const { path, size, modified, etag } = listed;
  let first: ObjectInfo | undefined = { path, size, modified, etag };
  const attempt = async (): Promise<string> => {
    const info = first ? assume(first) : await requireObject(path);
    first = undefined;
    return ensureFile(derivedPath(kind, MADE_BY, info), async (temporary) => {
      await produce(temporary);
      // A format opens its file several times, and a slow one may have met a later version.
      if ((await requireObject(path)).etag !== info.etag) throw new ObjectChanged(path);
    });
  };
  const start = (): Promise<string> => untilUnchanged(attempt);
  return path.endsWith(".parquet") ? databases.use(start) : start();
}

export async function cachedFormat(
  file: ObjectInfo,
  formatOf: (path: string) => Promise<FormatName | undefined>,
): Promise<FormatName | undefined> {
  if (file.path.endsWith(".eval")) return formatOf(file.path);
  const path = await derived("formats", file, async (to) => writeFileSync(to, (await formatOf(file.path)) ?? ""));
  return (readFileSync(path, "utf8") as FormatName | "") || undefined;
}

function indexInto(path: string, { path: location }: ObjectInfo, reader: TranscriptFormat<unknown>): Promise<void> {
  return withWriter(path, async (writer) => {
    const write = (line: Line): void => writer.writeRecord(line);
    for await (const entry of reader.index(location, (damage) => write({ damage }))) write({ entry });
    write({ parents: (await reader.parents?.(location)) ?? [] });
  });
}

export function cachedIndex(file: ObjectInfo, reader: TranscriptFormat<unknown>): Promise<string> {
  return derived("indexes", file, (temporary) => indexInto(temporary, file, reader));
}

/**
 * Indexes an object into a local file, so that many can be under way while memory holds none. What a format with
 * parents finds depends on the object's neighbours too, so its ETag cannot vouch for that.
 */
export async function remoteIndex(
  file: ObjectInfo,
  reader: TranscriptFormat<unknown>,
  scratch: string,
): Promise<Indexer> {
  const spool = join(scratch, randomId());
  let failure: string | undefined;
  const uncached = async (): Promise<string | undefined> => {
    assume(file);
    try {
      await untilUnchanged(() => indexInto(spool, file, reader));
    } catch (error) {
      failure = reasonToSkip(error);
      if (error instanceof ObjectChanged) return undefined;
    }
    return spool;
  };
  // A file that breaks off still gives the entries before the break, but a failure is never cached.
  const again = (error: unknown): Promise<string | undefined> => {
    reasonToSkip(error);
    return uncached();
  };
  const path = await (reader.parents ? uncached() : cachedIndex(file, reader).catch(again));
  return async function* (onDamage) {
    for await (const line of path ? readRecords<Line>(path) : []) {
      if ("parents" in line) return line.parents;
      if ("entry" in line) yield line.entry;
      else onDamage(line.damage);
    }
    if (failure) onDamage(failure);
    return [];
  };
}
