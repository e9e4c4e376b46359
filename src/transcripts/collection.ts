import { join } from "node:path";
import { checkContent, type TranscriptContent } from "../core/content-filter.js";
import { InputError } from "../core/errors.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import { plural } from "../core/text.js";
import type { Transcript, TranscriptInfo } from "../core/transcript.js";
import { reasonToSkip } from "../storage/faults.js";
import { exists } from "../storage/files.js";
import { storageLocation } from "../storage/location.js";
import { scratchFolder } from "../storage/write.js";
import { type CatalogEntry, countIn, type Stretch, spoolCatalog, spooled } from "./catalog.js";
import { discover, KNOWN_FORMATS, type Skipped } from "./discover.js";
import { narrow, readTranscript } from "./read.js";
import { type Selection, select } from "./select.js";

export interface ReadOptions {
  /** Told of each file that cannot be read. Without it, such a file is an error. */
  onSkip?: (skipped: Skipped) => void;
}

function refuse({ path, reason }: Skipped): never {
  throw new InputError(`${path}: ${reason}`);
}

function nothingFound(sources: readonly string[], skipped: readonly Skipped[]): InputError {
  const reasons = skipped.slice(0, 10).map(({ path, reason }) => `\n  ${path}: ${reason}`);
  const detail = skipped.length > 0 ? `Could not be read:${reasons.join("")}` : `Inquest reads ${KNOWN_FORMATS}.`;
  return new InputError(`No transcripts found in ${sources.join(", ")}. ${detail}`);
}

export async function requireSources(sources: readonly string[]): Promise<void> {
  for (const source of sources) {
    if (!(await exists(source))) throw new InputError(`No transcripts found: ${source} does not exist.`);
  }
}

/** Transcripts on disk or in S3. Nothing is read until it is asked for, and each method returns a new collection. */
export class Transcripts {
  /** @internal */
  readonly sources: readonly string[];
  /** @internal */
  readonly selection: Selection;

  /** @internal */
  constructor(sources: readonly string[], selection: Selection = {}) {
    this.sources = sources;
    this.selection = selection;
  }

  /** Keeps the transcripts for which a SQL WHERE clause holds. Filters apply before `shuffle` and `limit`. */
  where(clause: string): Transcripts {
    return new Transcripts(this.sources, { ...this.selection, filter: [...(this.selection.filter ?? []), clause] });
  }

  shuffle(seed = 1): Transcripts {
    return new Transcripts(this.sources, { ...this.selection, shuffle: seed });
  }

  limit(count: number): Transcripts {
    if (!Number.isInteger(count) || count < 1) throw new InputError(`limit() takes a count above 0, not ${count}.`);
    return new Transcripts(this.sources, { ...this.selection, limit: count });
  }

  /** @internal Writes the entries of every transcript, selected or not. Finding none is an error. */
  async spool(path: string, onSkip: (skipped: Skipped) => void, signal?: AbortSignal): Promise<Stretch[]> {
    await requireSources(this.sources);
    const skipped: Skipped[] = [];
    const note = (each: Skipped): number => skipped.push(each);
    const stretches = await spoolCatalog(path, await discover(this.sources, note), note, signal);
    if (stretches.length === 0) throw nothingFound(this.sources, skipped);
    for (const each of skipped) onSkip(each);
    return stretches;
  }

  /** @internal Selecting nothing is an error, since it would pass for finding nothing. */
  async *entries(onSkip: (skipped: Skipped) => void, signal?: AbortSignal): AsyncGenerator<CatalogEntry> {
    const scratch = await scratchFolder();
    try {
      const spool = join(scratch.path, "entries.jsonl");
      const stretches = await this.spool(spool, onSkip, signal);
      let selected = 0;
      for await (const entry of select(spooled(spool, stretches), this.selection)) {
        selected++;
        yield entry;
      }
      if (selected > 0) return;
      const where = `${plural(countIn(stretches), "transcript")} in ${this.sources.join(", ")}`;
      throw new InputError(`No transcripts match the filter ${this.selection.filter?.join(" AND ")}, of ${where}.`);
    } finally {
      await scratch.remove();
    }
  }

  /** What is known of each transcript without reading its content. */
  async *index({ onSkip = refuse }: ReadOptions = {}): AsyncGenerator<TranscriptInfo> {
    for await (const { info } of this.entries(onSkip)) yield info;
  }

  /** The transcripts, one at a time, with the content named. */
  async *read(content: TranscriptContent = { messages: "all" }, options: ReadOptions = {}): AsyncGenerator<Transcript> {
    rejectUnknownOptions("read()", content, ["messages", "events", "timeline"]);
    checkContent("read()", content);
    const { onSkip = refuse } = options;
    for await (const entry of this.entries(onSkip)) {
      const reading = await readTranscript(entry, content).catch((error) => {
        onSkip({ path: entry.path, reason: reasonToSkip(error) });
      });
      if (reading) yield narrow(reading.transcript, content);
    }
  }
}

/** The transcripts in files and folders, each file recognised by its content. */
export function transcriptsFrom(locations: string | readonly string[]): Transcripts {
  return new Transcripts([locations].flat().map((location) => storageLocation(location)));
}
