import type { TranscriptInfo } from "../../core/transcript.js";
import { Journal } from "../../jobs/journal.js";
import { type Pair, pairsOf } from "../folder/pairs.js";
import { filesOf, readPlan } from "../folder/plan.js";
import { infoOf, resultOf } from "../folder/result-row.js";
import { scanResults } from "../folder/results.js";
import type { Result } from "../result.js";

interface ScannedInput {
  input_type: string;
  input_ids: string[];
  /** Absent after an error. */
  result?: Result;
}

/** What one scanner made of one transcript, whichever program ran it. */
export interface Scanned {
  info: TranscriptInfo;
  /** Absent while it is pending. */
  inputs?: ScannedInput[];
}

/** Undefined for a pair that will never be scanned. */
export function scannedOf({ entry, scanner, record }: Pair): Scanned | undefined {
  return record || !scanner.retired ? { info: entry.info, inputs: record?.reports } : undefined;
}

/** Scout writes a transcript's rows together. */
async function* fromRows(folder: string, scanner: string): AsyncGenerator<Scanned> {
  let current: Required<Scanned> | undefined;
  for await (const row of scanResults(folder, { scanner, rows: "transcripts" })) {
    if (current?.info.transcript_id !== row.transcript_id) {
      if (current) yield current;
      current = { info: infoOf(row), inputs: [] };
    }
    const { input_type, input_ids, scan_error } = row;
    current.inputs.push({ input_type, input_ids, result: scan_error === null ? resultOf(row) : undefined });
  }
  if (current) yield current;
}

export async function* scannedBy(folder: string, scanner: string): AsyncGenerator<Scanned> {
  const plan = readPlan(folder);
  if (!plan) return yield* fromRows(folder, scanner);
  const journal = await Journal.open(filesOf(folder).journal, "read");
  try {
    for await (const pair of pairsOf(
      folder,
      { scanners: plan.scanners.filter(({ key }) => key === scanner) },
      journal,
    )) {
      const scanned = scannedOf(pair);
      if (scanned) yield scanned;
    }
  } finally {
    journal.close();
  }
}

/** A sample is one cluster under every epoch, model and log, since what makes it hard is common to them all. */
export function clusterOf({ transcript_id, task_set, task_id, source_uri }: TranscriptInfo): string {
  return JSON.stringify(task_id === undefined ? [transcript_id] : [task_set ?? source_uri, String(task_id)]);
}
