import { join } from "node:path";
import { messageOf } from "../core/errors.js";
import { sha256 } from "../core/hash.js";
import { KeyTable } from "../core/key-table.js";
import { readRecords } from "../storage/lines.js";
import { scratchFolder, withWriter } from "../storage/write.js";
import { discover, type Skipped, type SourceFile } from "./discover.js";
import type { IndexEntry } from "./format.js";
import { type FormatName, formatNamed } from "./formats.js";

/** All that is needed to read one transcript, on any thread. */
export interface CatalogEntry extends IndexEntry<unknown> {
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

async function* entriesOf(
  { path, format }: SourceFile,
  onSkip: (skipped: Skipped) => void,
): AsyncGenerator<CatalogEntry> {
  const onDamage = (reason: string): void => onSkip({ path, reason });
  try {
    for await (const entry of (await formatNamed(format)).index(path, onDamage)) yield { format, path, ...entry };
  } catch (error) {
    onDamage(messageOf(error));
  }
}

/** Every transcript under `sources`, in the order of their paths. An id in several files is taken from the newest. */
export async function* catalog(
  sources: readonly string[],
  onSkip: (skipped: Skipped) => void,
  { signal, only }: { signal?: AbortSignal; only?: FormatName } = {},
): AsyncGenerator<CatalogEntry> {
  const files = (await discover(sources, onSkip)).filter(({ format }) => !only || format === only);
  const scratch = await scratchFolder();
  try {
    const spool = join(scratch.path, "entries.jsonl");
    const ranges = new Map<SourceFile, [start: number, end: number]>();
    await withWriter(spool, async (writer) => {
      const seen = new IdSet();
      // Of two files with one time, the later name wins: Inspect's begin with the date.
      for (const file of files.toReversed().sort((a, b) => b.modified - a.modified)) {
        const start = writer.size;
        for await (const entry of entriesOf(file, onSkip)) {
          signal?.throwIfAborted();
          if (seen.add(entry.info.transcript_id)) writer.writeRecord(entry);
        }
        ranges.set(file, [start, writer.size]);
      }
    });
    for (const file of files) yield* readRecords<CatalogEntry>(spool, ...(ranges.get(file) ?? [0, 0]));
  } finally {
    await scratch.remove();
  }
}
