import { closeSync, openSync } from "node:fs";
import { basename, join, relative, sep } from "node:path";
import { InputError } from "../../core/errors.js";
import { sha256 } from "../../core/hash.js";
import { isRecord } from "../../core/json.js";
import { KeyTable } from "../../core/key-table.js";
import { allAhead } from "../../storage/ahead.js";
import { exists, readRange } from "../../storage/files.js";
import { joinLocation } from "../../storage/location.js";
import { readRecords } from "../../storage/records.js";
import { isWithin } from "../../storage/within.js";
import { scratchFolder, withWriter } from "../../storage/write.js";
import { type CatalogEntry, catalog, IdSet } from "../../transcripts/catalog.js";
import { requireSources } from "../../transcripts/collection.js";
import type { Skipped } from "../../transcripts/discover.js";
import { select } from "../../transcripts/select.js";
import type { Plan, PlannedTranscript } from "../folder/plan.js";

async function existing(paths: readonly string[]): Promise<string[]> {
  return (await allAhead(paths, async (path) => ((await exists(path)) ? [path] : []))).flat();
}

/** What the listing shows of a transcript's content. */
const checkOf = ({ locator, info }: CatalogEntry): string =>
  `${isRecord(locator) && locator.check} ${info.message_count}`;

/** The plan after its transcripts have moved to `sources`, with the files that it skipped found again there. */
export async function withSources(plan: Plan, sources: readonly string[]): Promise<Plan> {
  await requireSources(sources);
  const found = async (path: string): Promise<string> => {
    if (sources.some((source) => isWithin(source, path))) return path;
    const rest = relative(plan.sources.find((source) => isWithin(source, path)) ?? path, path) || basename(path);
    const places = sources.map((source) =>
      basename(source) === basename(path) ? source : joinLocation(source, ...rest.split(sep)),
    );
    return (await existing(places))[0] ?? path;
  };
  const skipped = await allAhead(plan.skipped, async (each) => ({ ...each, path: await found(each.path) }));
  return { ...plan, sources: [...sources], skipped };
}

export interface Refresh {
  plan: Plan;
  /** The user has said where the transcripts are now, so finding none there is a mistake. */
  isRedirected: boolean;
  /** Finds a path after a move. */
  move(path: string): string;
  onSkip(skipped: Skipped): void;
  warn(message: string): void;
  signal?: AbortSignal;
}

/**
 * A scan's transcripts, each where it is now. The only new ones are those of files that could not be read before.
 * One that is nowhere to be found stays listed, so that its results stay too.
 */
export async function* refreshedTranscripts(
  path: string,
  { plan, isRedirected, move, onSkip, warn, signal }: Refresh,
): AsyncGenerator<PlannedTranscript> {
  const wasSkipped = (file: string): boolean => plan.skipped.some((each) => isWithin(each.path, file));
  const sources = await existing(plan.sources);
  for (const each of plan.skipped) if (!sources.some((source) => isWithin(source, each.path))) onSkip(each);
  const scratch = await scratchFolder();
  const spool = join(scratch.path, "entries.jsonl");
  const descriptor = openSync(spool, "w+");
  try {
    const places = new KeyTable(2);
    await withWriter(spool, async (writer) => {
      for await (const entry of catalog(sources, (each) => wasSkipped(each.path) && onSkip(each), { signal })) {
        const start = writer.size;
        writer.writeRecord(entry);
        places.set(sha256(entry.info.transcript_id), [start, writer.size - start]);
      }
    });
    const changed: string[] = [];
    const listed = new IdSet();
    let [hasWorklist, hasFound, room] = [false, false, plan.selection.limit ?? Infinity];
    for await (const old of readRecords<PlannedTranscript>(path)) {
      listed.add(old.info.transcript_id);
      hasWorklist ||= old.scanners !== undefined;
      const [offset, length] = places.get(sha256(old.info.transcript_id)) ?? [];
      const found = length && (JSON.parse(readRange(descriptor, offset ?? 0, length).toString()) as CatalogEntry);
      hasFound ||= Boolean(found);
      room--;
      if (found && checkOf(found) !== checkOf(old) && changed.push(old.info.transcript_id) > 5) changed.length = 5;
      yield found ? { ...found, scanners: old.scanners } : { ...old, path: move(old.path) };
    }
    if (changed.length > 0) {
      warn(
        `Transcripts such as ${changed.join(", ")} have changed since they were listed. Their finished rows are of the older content.`,
      );
    }
    if (isRedirected && !hasFound) {
      throw new InputError(`None of the scan's transcripts is in ${sources.join(", ")}. Name where they are now.`);
    }
    if (hasWorklist || plan.skipped.length === 0) return;
    // The filter sees every transcript, since a field may be absent from the mended files.
    for await (const entry of select(readRecords<CatalogEntry>(spool), { ...plan.selection, limit: undefined })) {
      if (wasSkipped(entry.path) && listed.add(entry.info.transcript_id) && room-- > 0) yield entry;
    }
  } finally {
    closeSync(descriptor);
    await scratch.remove();
  }
}
