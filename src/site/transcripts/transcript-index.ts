import { rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { randomId } from "../../core/hash.js";
import { ahead } from "../../storage/ahead.js";
import { reasonToSkip } from "../../storage/faults.js";
import { isFile } from "../../storage/files.js";
import { isS3 } from "../../storage/location.js";
import { readRecords } from "../../storage/records.js";
import { isWithin, realPath } from "../../storage/within.js";
import { type Scratch, scratchFolder, withWriter } from "../../storage/write.js";
import { type CatalogEntry, IdSet } from "../../transcripts/catalog.js";
import { discover, type Skipped, type SourceFile } from "../../transcripts/discover.js";
import { formatNamed } from "../../transcripts/formats.js";
import { isObject, remoteIndex } from "../../transcripts/remote-index.js";
import { NotFoundError } from "../errors.js";
import { fileVersion } from "../listed.js";
import type { Site } from "../site.js";
import { companionsOf } from "./companions.js";

export interface TranscriptRef {
  /** The `transcript_id`. */
  id: string;
  /** The id of the file that holds it, if known. It spares the server a search. */
  source?: string;
}

interface Indexed {
  /** A scratch file of the entries. */
  spool: string;
  places: Map<string, [start: number, end: number]>;
  problems: string[];
}

const [WARM_FILES, WARM_BYTES] = [10, 20e6];

/** Finds transcripts by id. A file is indexed once for each version of it. */
export class TranscriptIndex {
  readonly #files = new Map<string, { version: string; indexed: Promise<Indexed> }>();
  #isClosed = false;
  #scratch?: Promise<Scratch>;
  /** An export asks for each entry that it has just been given. */
  #latest?: CatalogEntry;

  constructor(private readonly site: Site) {
    site.onClose(async () => {
      this.#isClosed = true;
      await (await this.#scratch)?.remove();
    });
  }

  /** A file that was opened by itself may still take in those beside it. */
  #mayJoin(companion: string, path: string): boolean {
    return this.site.locations.contains(companion) || isWithin(dirname(path), realPath(companion));
  }

  async #read(file: SourceFile): Promise<Indexed> {
    const { path, format } = file;
    this.#scratch ??= scratchFolder();
    const indexed: Indexed = { spool: join((await this.#scratch).path, randomId()), places: new Map(), problems: [] };
    await withWriter(indexed.spool, async (writer) => {
      try {
        const reader = await formatNamed(format);
        const onDamage = (reason: string): void => void indexed.problems.push(reason);
        const cached = isObject(file) ? await remoteIndex(file, reader, dirname(indexed.spool)) : undefined;
        for await (const { info, locator } of cached?.(onDamage) ?? reader.index(path, onDamage)) {
          const entry = { format, path, info, locator };
          const outside = (await companionsOf(entry)).find((each) => !this.#mayJoin(each, path));
          if (outside) {
            indexed.problems.push(`It includes ${basename(outside)}, a link that leads outside the opened folders.`);
            continue;
          }
          const start = writer.size;
          writer.writeRecord(entry);
          indexed.places.set(info.transcript_id, [start, writer.size]);
        }
      } catch (error) {
        indexed.problems.push(reasonToSkip(error));
      }
    });
    return indexed;
  }

  #indexed(file: SourceFile): Promise<Indexed> {
    const version = fileVersion(file);
    const known = this.#files.get(file.path);
    if (known?.version === version) return known.indexed;
    const indexed = this.#read(file);
    this.#files.set(file.path, { version, indexed });
    // An outage says nothing about the file.
    indexed.catch(() => this.#files.get(file.path)?.indexed === indexed && this.#files.delete(file.path));
    // A request may still be reading the earlier version's entries.
    if (known)
      setTimeout(
        () =>
          known.indexed.then(
            ({ spool }) => rmSync(spool, { force: true }),
            () => {},
          ),
        60_000,
      ).unref();
    return indexed;
  }

  /** Objects in S3 are indexed several at a time. */
  #indexes(files: readonly SourceFile[]): AsyncGenerator<Indexed & { path: string }> {
    const index = async (file: SourceFile) => ({ ...(await this.#indexed(file)), path: file.path });
    return ahead(files, index, files.some(isObject) ? undefined : 1);
  }

  async #newestFirst(): Promise<SourceFile[]> {
    return (await this.site.found()).transcriptFiles.toReversed().sort((a, b) => b.modified - a.modified);
  }

  /** Indexes the newest files while the browser starts. Requests to S3 cost money, so those wait to be asked for. */
  async warm(): Promise<void> {
    if (this.site.locations.opened.some(isS3)) return;
    let room = WARM_BYTES;
    for (const file of (await this.#newestFirst()).slice(0, WARM_FILES)) {
      room -= file.size;
      if (room >= 0 && !this.#isClosed) await this.#indexed(file);
    }
  }

  /** Every transcript. An id in several files is taken from the newest, as a scan takes it. */
  async *entries(): AsyncGenerator<CatalogEntry> {
    const seen = new IdSet();
    for await (const { spool } of this.#indexes(await this.#newestFirst())) {
      for await (const entry of readRecords<CatalogEntry>(spool)) {
        if (!seen.add(entry.info.transcript_id)) continue;
        if (!this.site.isLive) this.#latest = entry;
        yield entry;
      }
    }
  }

  async skipped(): Promise<Skipped[]> {
    const skipped: Skipped[] = [];
    for await (const { path, problems } of this.#indexes(await this.#newestFirst()))
      for (const reason of problems) skipped.push({ path, reason });
    return skipped;
  }

  async #search(files: readonly SourceFile[], id: string): Promise<CatalogEntry | undefined> {
    for await (const { spool, places } of this.#indexes(files)) {
      const place = places.get(id);
      if (place) for await (const entry of readRecords<CatalogEntry>(spool, ...place)) return entry;
    }
    return undefined;
  }

  async #filesAt(path: string): Promise<SourceFile[]> {
    if (isS3(path)) return (await this.site.found()).transcriptFiles.filter((file) => file.path === path);
    return (await isFile(path)) ? discover([path], () => {}) : [];
  }

  async entry({ id, source }: TranscriptRef): Promise<CatalogEntry> {
    if (!source && this.#latest?.info.transcript_id === id) return this.#latest;
    const hinted = source ? await this.#filesAt(this.site.locations.locate(source, { mustExist: false })) : [];
    const entry = (await this.#search(hinted, id)) ?? (await this.#search(await this.#newestFirst(), id));
    if (entry) return entry;
    throw new NotFoundError(
      `No transcript in the opened folders has the id ${id}. Name the folder of its log too: inquest view DIR DIR`,
    );
  }
}
