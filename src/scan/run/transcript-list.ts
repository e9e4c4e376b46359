import { closeSync, existsSync, openSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import { sha256 } from "../../core/hash.js";
import { definedOnly } from "../../core/json.js";
import { KeyTable } from "../../core/key-table.js";
import { suggest } from "../../core/suggest.js";
import { readRange } from "../../storage/files.js";
import { readRecords } from "../../storage/lines.js";
import { replaceFile, scratchFolder, withWriter } from "../../storage/write.js";
import { type CatalogEntry, catalog, IdSet } from "../../transcripts/catalog.js";
import { Transcripts, transcriptsFrom } from "../../transcripts/collection.js";
import type { Skipped } from "../../transcripts/discover.js";
import { select } from "../../transcripts/select.js";
import type { Plan, PlannedTranscript } from "../folder/plan.js";
import type { ResolvedScan } from "../job/resolve.js";
import type { ScanSettings } from "../job/settings.js";

export function collectionOf({ transcripts, filter = [], shuffle, limit }: ScanSettings): Transcripts {
  if (!transcripts)
    throw new InputError("No transcripts are named. Pass -T PATH, or set transcripts in the job or scout.yaml.");
  const { sources, selection } = transcripts instanceof Transcripts ? transcripts : transcriptsFrom(transcripts);
  const clauses = [...(selection.filter ?? []), ...[filter].flat()];
  return new Transcripts(sources, { ...selection, ...definedOnly({ shuffle, limit }), filter: clauses });
}

/** For each transcript in the worklist, the keys of its scanners. */
async function assignments({ settings, scanners }: ResolvedScan): Promise<Map<string, string[]> | undefined> {
  if (!settings.worklist) return undefined;
  if (collectionOf(settings).selection.limit)
    throw new InputError("A worklist names its transcripts, so it takes no limit.");
  const { readWorklist } = await import("../job/yaml-job.js");
  const keys = scanners.map(({ key }) => key);
  const assigned = new Map<string, string[]>();
  for (const { scanner, transcripts } of await readWorklist(settings.worklist)) {
    if (!keys.includes(scanner))
      throw new InputError(`The worklist names no known scanner: "${scanner}". ${suggest(scanner, keys)}`);
    for (const id of transcripts) assigned.set(id, [...(assigned.get(id) ?? []), scanner]);
  }
  if (assigned.size === 0) throw new InputError("The worklist names no transcripts.");
  return assigned;
}

/** The transcripts that a new scan is to read. */
export async function* chosenTranscripts(
  scan: ResolvedScan,
  onSkip: (skipped: Skipped) => void,
  signal?: AbortSignal,
): AsyncGenerator<PlannedTranscript> {
  const assigned = await assignments(scan);
  for await (const entry of collectionOf(scan.settings).entries(onSkip, signal)) {
    const scanners = assigned?.get(entry.info.transcript_id);
    assigned?.delete(entry.info.transcript_id);
    if (scanners || !assigned) yield { ...entry, scanners };
  }
  if (!assigned?.size) return;
  const some = [...assigned.keys()].slice(0, 5).join(", ");
  throw new InputError(`${assigned.size} of the worklist's ids are not among the transcripts, such as ${some}.`);
}

export function writeTranscripts(
  path: string,
  entries: AsyncIterable<PlannedTranscript>,
): Promise<Pick<Plan, "transcripts" | "bytes">> {
  return replaceFile(path, (temporary) =>
    withWriter(temporary, async (writer) => {
      const [size, files] = [{ transcripts: 0, bytes: 0 }, new IdSet()];
      for await (const entry of entries) {
        writer.writeRecord(entry);
        size.transcripts++;
        if (files.add(entry.path)) size.bytes += statSync(entry.path, { throwIfNoEntry: false })?.size ?? 0;
      }
      return size;
    }),
  );
}

export interface Refresh {
  plan: Plan;
  /** Finds a path after a move. */
  move(path: string): string;
  onSkip(skipped: Skipped): void;
  signal?: AbortSignal;
}

/**
 * A scan's transcripts, each where it is now. The only new ones are those of files that could not be read before.
 * One that is nowhere to be found stays listed, so that its results stay too.
 */
export async function* refreshedTranscripts(
  path: string,
  { plan, move, onSkip, signal }: Refresh,
): AsyncGenerator<PlannedTranscript> {
  const wasSkipped = (file: string): boolean => plan.skipped.some((each) => file.startsWith(each.path));
  const sources = plan.sources.filter(existsSync);
  for (const each of plan.skipped) if (!sources.some((source) => each.path.startsWith(source))) onSkip(each);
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
    const listed = new IdSet();
    let hasWorklist = false;
    for await (const old of readRecords<PlannedTranscript>(path)) {
      listed.add(old.info.transcript_id);
      hasWorklist ||= old.scanners !== undefined;
      const [offset, length] = places.get(sha256(old.info.transcript_id)) ?? [];
      const found = length && (JSON.parse(readRange(descriptor, offset ?? 0, length).toString()) as CatalogEntry);
      yield found ? { ...found, scanners: old.scanners } : { ...old, path: move(old.path) };
    }
    if (hasWorklist || plan.skipped.length === 0) return;
    // The filter sees every transcript, since a field may be absent from the mended files.
    let room = (plan.selection.limit ?? Infinity) - plan.transcripts;
    for await (const entry of select(readRecords<CatalogEntry>(spool), { ...plan.selection, limit: undefined })) {
      if (wasSkipped(entry.path) && listed.add(entry.info.transcript_id) && room-- > 0) yield entry;
    }
  } finally {
    closeSync(descriptor);
    await scratch.remove();
  }
}
