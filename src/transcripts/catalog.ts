import { dirname, join } from "node:path";
import { sha256 } from "../core/hash.js";
import { KeyTable } from "../core/key-table.js";
import { ahead } from "../storage/ahead.js";
import { reasonToSkip } from "../storage/faults.js";
import { readRecords } from "../storage/records.js";
import { scratchFolder, withWriter } from "../storage/write.js";
import { discover, type Skipped, type SourceFile } from "./discover.js";
import type { IndexEntry } from "./format.js";
import { type FormatName, formatNamed } from "./formats.js";
import { type Indexer, isObject, remoteIndex } from "./remote-index.js";

/** All that is needed to read one transcript, on any thread. */
export interface CatalogEntry extends Omit<IndexEntry<unknown>, "digest"> {
  format: FormatName;
  path: string;
}

/** A set of transcript ids that stays small however many there are. */
export class IdSet {
  readonly #table = new KeyTable();

  /** Returns whether the id is new. */
  add(id: string): boolean {
    return this.#table.set(sha256(id));
  }
}

async function indexerOf(file: SourceFile, scratch: string): Promise<Indexer> {
  const reader = await formatNamed(file.format);
  if (isObject(file)) return remoteIndex(file, reader, scratch);
  return async function* (onDamage) {
    yield* reader.index(file.path, onDamage);
    return (await reader.parents?.(file.path)) ?? [];
  };
}

async function* entriesOf(
  { path }: SourceFile,
  indexer: Indexer,
  listed: ReadonlySet<string>,
  onSkip: (skipped: Skipped) => void,
): AsyncGenerator<IndexEntry<unknown>> {
  const onDamage = (reason: string): void => onSkip({ path, reason });
  try {
    const parents = yield* indexer(onDamage);
    if (parents.length > 0 && !parents.some((parent) => listed.has(parent)))
      onDamage(`It is read only as part of its parent. Name that file instead: ${parents.at(-1)}`);
  } catch (error) {
    onDamage(reasonToSkip(error));
  }
}

function clashReason({ count, id, other }: { count: number; id: string; other: string }): string {
  const more = count > 1 ? ` The same goes for ${count - 1} more.` : "";
  return `"${id}" is left out, as a different transcript in ${other} has that id. Give each its own id.${more}`;
}

/** Where one file's entries lie in a spool. */
export interface Stretch {
  path: string;
  start: number;
  end: number;
  count: number;
}

export const countIn = (stretches: readonly Stretch[]): number => stretches.reduce((sum, { count }) => sum + count, 0);

/** Writes the entries of `files` to `spool` as JSON lines, and says where each file's are, in the order given. */
export async function spoolCatalog(
  spool: string,
  files: readonly SourceFile[],
  onSkip: (skipped: Skipped) => void,
  signal?: AbortSignal,
): Promise<Stretch[]> {
  const stretches = new Map<SourceFile, Stretch>();
  await withWriter(spool, async (writer) => {
    const [seen, kept] = [new IdSet(), new KeyTable(2)];
    const listed = new Set(files.map(({ path }) => path));
    // Of two files with one time, the later name wins: Inspect's begin with the date.
    const newestFirst = files.toReversed().sort((a, b) => b.modified - a.modified);
    const prepared = ahead(newestFirst.entries(), async ([place, file]) => ({
      place,
      file,
      indexer: await indexerOf(file, dirname(spool)),
    }));
    for await (const { place, file, indexer } of prepared) {
      signal?.throwIfAborted();
      const [start, { format, path }] = [writer.size, file];
      const clash = { count: 0, id: "", other: "" };
      let count = 0;
      for await (const { info, locator, digest } of entriesOf(file, indexer, listed, onSkip)) {
        signal?.throwIfAborted();
        const id = info.transcript_id;
        const isNew = seen.add(id);
        if (isNew) writer.writeRecord({ format, path, info, locator });
        if (isNew) count++;
        if (!digest) continue;
        const content = Number.parseInt(digest.slice(0, 12), 16);
        if (isNew) kept.set(sha256(id), [content, place]);
        const [keptContent = content, keptPlace = place] = kept.get(sha256(id)) ?? [];
        if (keptContent !== content && clash.count++ === 0)
          Object.assign(clash, { id, other: newestFirst[keptPlace]?.path });
      }
      if (clash.count > 0) onSkip({ path, reason: clashReason(clash) });
      stretches.set(file, { path, start, end: writer.size, count });
    }
  });
  return files.flatMap((file) => stretches.get(file) ?? []).filter(({ count }) => count > 0);
}

export async function* spooled(spool: string, stretches: readonly Stretch[]): AsyncGenerator<CatalogEntry> {
  for (const { start, end } of stretches) yield* readRecords<CatalogEntry>(spool, start, end);
}

/** Every transcript under `sources`, in the order of their paths. An id in several files is taken from the newest. */
export async function* catalog(
  sources: readonly string[],
  onSkip: (skipped: Skipped) => void,
  { signal, only }: { signal?: AbortSignal; only?: FormatName } = {},
): AsyncGenerator<CatalogEntry> {
  const files = (await discover(sources, onSkip)).filter(({ format }) => !only || format === only);
  yield* catalogOf(files, onSkip, { signal });
}

/** As `catalog`, for files that have been found already. */
export async function* catalogOf(
  files: readonly SourceFile[],
  onSkip: (skipped: Skipped) => void,
  { signal }: { signal?: AbortSignal } = {},
): AsyncGenerator<CatalogEntry> {
  const scratch = await scratchFolder();
  try {
    const spool = join(scratch.path, "entries.jsonl");
    yield* spooled(spool, await spoolCatalog(spool, files, onSkip, signal));
  } finally {
    await scratch.remove();
  }
}
