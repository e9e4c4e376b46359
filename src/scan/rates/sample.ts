import { InputError } from "../../core/errors.js";
import { rejectUnknownOptions, suggest } from "../../core/suggest.js";
import type { TranscriptInfo } from "../../core/transcript.js";
import { locationOf } from "../../storage/mirror/paths.js";
import { readJsonFile } from "../../storage/versioned.js";
import { filesOf, openScan } from "../folder/plan.js";
import { idKey } from "../validation/case.js";
import { editLabelFile, LabelFile } from "../validation/label-file.js";
import { drawnWith, rankOf } from "../validation/origin.js";
import { seedFor } from "../validation/record-label.js";
import { Reading } from "./reading.js";
import { scannedBy } from "./scanned.js";

/** An input to label, and where to find it. It holds nothing that the judge said. */
export interface RandomCase extends Pick<TranscriptInfo, "transcript_id" | "task_id" | "task_repeat" | "source_uri"> {
  id: string[];
}

export interface RandomCases {
  scanner: string;
  cases: RandomCase[];
  /** Those of a validation file that take this scanner's labels. */
  columns: string[];
  /** Transcripts with an error or still to scan. Their cases take their places in the order once they have results. */
  unscanned: number;
}

export interface SampleOptions {
  /** A CSV or TSV file. The default is `labels.csv`. */
  output?: string;
  /** How many cases the draw has in all. The default is 100. */
  size?: number;
  /** The default is the file's, or else 0. */
  seed?: number;
  /** The key of the scanner, if the scan has several. */
  scanner?: string;
}

export interface ScanSample extends Pick<RandomCases, "scanner" | "columns" | "unscanned"> {
  path: string;
  seed: number;
  size: number;
  added: number;
  unlabelled: number;
  /** Drawn cases that the file had labels for already, from outside the draw. */
  picked_ids: string[];
}

function scannerIn(folder: string, wanted: string | undefined): string {
  const keys = Object.keys(readJsonFile<{ scanners?: object }>(filesOf(folder).spec)?.scanners ?? {});
  const key = wanted ?? (keys.length === 1 ? keys[0] : undefined);
  if (key === undefined) throw new InputError(`Say which scanner with --scanner. The keys are ${keys.join(", ")}.`);
  if (!keys.includes(key)) throw new InputError(`${locationOf(folder)} has no scanner "${key}". ${suggest(key, keys)}`);
  return key;
}

/** The first `size` of a scanner's inputs that have a result, in the seed's order. Memory follows `size`. */
export async function randomCases(
  location: string,
  { scanner: wanted, seed, size }: { scanner?: string; seed: number; size: number },
): Promise<RandomCases> {
  if (!Number.isSafeInteger(size) || size < 1) {
    throw new InputError(`The size must be a whole number, 1 or more, not ${JSON.stringify(size)}.`);
  }
  const folder = await openScan(location);
  const [scanner, reading] = [scannerIn(folder, wanted), new Reading()];
  let [kept, unscanned] = [new Map<string, RandomCase>(), 0];
  const first = (): [string, RandomCase][] => [...kept].sort(([a], [b]) => (a < b ? -1 : 1)).slice(0, size);
  for await (const { info, inputs } of scannedBy(folder, scanner)) {
    if (!inputs?.every(({ result }) => result)) unscanned++;
    const { transcript_id, task_id, task_repeat, source_uri } = info;
    for (const { input_ids: id, result } of inputs ?? []) {
      if (!result) continue;
      reading.read(result);
      kept.set(rankOf(seed, idKey(id)), { id, transcript_id, task_id, task_repeat, source_uri });
      if (kept.size > 2 * size) kept = new Map(first());
    }
  }
  return { scanner, cases: first().map(([, each]) => each), columns: reading.columns, unscanned };
}

/** Writes a seeded random draw of a scan's cases, to be labelled. A file that exists keeps its rows and labels. */
export async function scanSample(location: string, options: SampleOptions = {}): Promise<ScanSample> {
  rejectUnknownOptions("scanSample()", options, ["output", "size", "seed", "scanner"]);
  const { output = "labels.csv", size = 100, scanner } = options;
  const seed = seedFor(await LabelFile.read(output), options.seed);
  const { cases, ...found } = await randomCases(location, { scanner, seed, size });
  if (cases.length === 0) throw new InputError(`${found.scanner} has no results to draw from. Resume the scan first.`);
  return editLabelFile(output, (file) => {
    const origin = drawnWith(seedFor(file, seed));
    const columns = file.targetColumns.length > 0 ? file.targetColumns : found.columns;
    const sample: ScanSample = {
      ...{ path: file.path, ...found, columns, seed },
      ...{ size: cases.length, added: 0, unlabelled: 0, picked_ids: [] },
    };
    for (const { id, ...where } of cases) {
      const row = file.get(id);
      if (row && Object.keys(row.labels).length > 0) {
        if (row.origin !== origin) sample.picked_ids.push(idKey(id));
        continue;
      }
      sample.unlabelled++;
      if (!row) sample.added++;
      const blanks = columns.map((name) => [name, ""]);
      const context = Object.entries(row ? {} : where).map(([name, value]) => [name, String(value ?? "")]);
      file.set(id, Object.fromEntries([...blanks, ["origin", origin], ...context]));
    }
    return sample;
  });
}
