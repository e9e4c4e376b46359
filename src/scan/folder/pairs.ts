import type { ModelUsage } from "../../core/model-output.js";
import type { Journal } from "../../jobs/journal.js";
import { recordBatches } from "../../storage/records.js";
import type { Failure } from "../errors.js";
import type { InputIdentity } from "../input.js";
import type { Result } from "../result.js";
import { filesOf, type Plan, type PlannedScanner, type PlannedTranscript, scannersFor, unitKey } from "./plan.js";

/** What a scanner made of one input. */
export type Report = InputIdentity & {
  timestamp: string;
  /** Of the calls that were paid for, by model. */
  usage?: Record<string, ModelUsage>;
  /** Null when a price is unknown. */
  cost?: number | null;
} & ({ result: Result; error?: undefined } | { error: Failure; result?: undefined });

/** What a scanner made of one transcript, as the journal keeps it. */
export interface PairRecord {
  /** Of the transcript as it was stored. Absent when it could not be read. */
  hash?: string;
  reports: Report[];
}

export interface Pair {
  entry: PlannedTranscript;
  scanner: PlannedScanner;
  /** Absent until the pair has been scanned. */
  record?: PairRecord;
}

/** Every transcript with each of its scanners, in the order of the plan. */
export async function* pairsOf(folder: string, plan: Pick<Plan, "scanners">, journal: Journal): AsyncGenerator<Pair> {
  for await (const entries of recordBatches<PlannedTranscript>(filesOf(folder).transcripts))
    for (const entry of entries)
      for (const scanner of scannersFor(plan, entry))
        yield { entry, scanner, record: journal.outcome<PairRecord>(unitKey(scanner, entry))?.data };
}
