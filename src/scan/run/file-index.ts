import { join } from "node:path";
import { isMirrored, locationOf } from "../../storage/mirror/paths.js";
import { isUnsent } from "../../storage/mirror/synced.js";
import { readRecords } from "../../storage/records.js";
import { withWriter } from "../../storage/write.js";
import { type CatalogEntry, catalog, IdSet } from "../../transcripts/catalog.js";
import type { Skipped } from "../../transcripts/discover.js";
import { select } from "../../transcripts/select.js";

/** The transcripts of files that do not change. Each file is indexed once, into a scratch folder. */
export class FileIndex {
  readonly #files = new Map<string, { spool: string; skipped: Skipped[] }>();

  constructor(
    private readonly scratch: string,
    private readonly filter: readonly string[],
  ) {}

  async *#entries(files: readonly string[]): AsyncGenerator<CatalogEntry> {
    for (const file of new Set(files)) {
      const known = this.#files.get(file) ?? { spool: join(this.scratch, `${this.#files.size}.jsonl`), skipped: [] };
      if (!this.#files.has(file)) {
        // Results name a log by its place in S3. Only a survey meets one that a killed run has yet to send.
        const source = isMirrored(file) && !isUnsent(file) ? locationOf(file) : file;
        await withWriter(known.spool, async (writer) => {
          for await (const entry of catalog([source], (each) => known.skipped.push(each))) writer.writeRecord(entry);
        });
        this.#files.set(file, known);
      }
      yield* readRecords<CatalogEntry>(known.spool);
    }
  }

  /** Those that pass the filter, each id once. */
  async *chosen(files: readonly string[]): AsyncGenerator<CatalogEntry> {
    const seen = new IdSet();
    for await (const entry of select(this.#entries(files), { filter: this.filter }))
      if (seen.add(entry.info.transcript_id)) yield entry;
  }

  /** What could not be read of those that have been indexed. */
  skipped(files: readonly string[]): Skipped[] {
    return [...new Set(files)].flatMap((file) => this.#files.get(file)?.skipped ?? []);
  }
}
