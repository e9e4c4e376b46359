import { statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import { definedOnly } from "../../core/json.js";
import { suggest } from "../../core/suggest.js";
import { copyRanges } from "../../storage/copy-ranges.js";
import { knownSize } from "../../storage/s3/objects.js";
import { replaceFile, scratchFolder, withWriter } from "../../storage/write.js";
import { countIn, IdSet } from "../../transcripts/catalog.js";
import { Transcripts, transcriptsFrom } from "../../transcripts/collection.js";
import type { Skipped } from "../../transcripts/discover.js";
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

type ListSize = Pick<Plan, "transcripts" | "bytes">;

const sizeOf = (path: string): number => knownSize(path) ?? statSync(path, { throwIfNoEntry: false })?.size ?? 0;

export function writeTranscripts(
  path: string,
  entries: AsyncIterable<PlannedTranscript> | Iterable<PlannedTranscript>,
): Promise<ListSize> {
  return replaceFile(path, (temporary) =>
    withWriter(temporary, async (writer) => {
      const [size, files] = [{ transcripts: 0, bytes: 0 }, new IdSet()];
      for await (const entry of entries) {
        writer.writeRecord(entry);
        size.transcripts++;
        if (files.add(entry.path)) size.bytes += sizeOf(entry.path);
      }
      return size;
    }),
  );
}

/** Writes the list of a new scan. Where it takes every transcript, the entries are copied without being parsed. */
export async function listTranscripts(
  path: string,
  scan: ResolvedScan,
  onSkip: (skipped: Skipped) => void,
  signal?: AbortSignal,
): Promise<ListSize> {
  const collection = collectionOf(scan.settings);
  const { filter, shuffle, limit } = collection.selection;
  if (scan.settings.worklist || filter?.length || shuffle || limit !== undefined)
    return writeTranscripts(path, chosenTranscripts(scan, onSkip, signal));
  const scratch = await scratchFolder();
  try {
    const spool = join(scratch.path, "entries.jsonl");
    const stretches = await collection.spool(spool, onSkip, signal);
    await replaceFile(path, (temporary) => copyRanges(spool, stretches, temporary));
    return { transcripts: countIn(stretches), bytes: stretches.reduce((sum, each) => sum + sizeOf(each.path), 0) };
  } finally {
    await scratch.remove();
  }
}
