import { addUsage, type ModelUsage } from "../../core/model-output.js";
import { NO_USAGE } from "../../models/usage.js";
import { IdSet } from "../../transcripts/catalog.js";
import { isPositive, resultsOf } from "../result.js";
import type { StoredSummary } from "./fold.js";
import { filesOf, readJsonFile } from "./plan.js";
import { resultOf } from "./result-row.js";
import { scanResults } from "./results.js";
import { emptySummary, type ScanStatus } from "./summary.js";

interface ScoutSpec {
  scan_id: string;
  scan_name: string;
  timestamp: string;
  scanners?: object;
  transcripts?: { transcript_ids?: object; count?: number };
  worklist?: unknown;
}

/** The status of a scan that Scout made. It is counted from the rows, as Scout's summary counts a resumed pair twice. */
export async function scoutStatus(location: string): Promise<ScanStatus> {
  const files = filesOf(location);
  const { scan_id, scan_name, timestamp, ...spec } = readJsonFile<ScoutSpec>(files.spec) as ScoutSpec;
  const stored = readJsonFile<StoredSummary>(files.summary);
  const planned = Object.keys(spec.transcripts?.transcript_ids ?? {}).length || (spec.transcripts?.count ?? 0);
  const status: ScanStatus = {
    ...{ location, scan_id, scan_name, timestamp, complete: false, transcripts: planned },
    ...{ scanners: {}, skipped: [], finding_examples: [], error_examples: [], usage: { ...NO_USAGE } },
  };
  for (const key of Object.keys(spec.scanners ?? {})) {
    const summary = { ...emptySummary(), metrics: stored?.scanners?.[key]?.metrics ?? undefined };
    const seen = new IdSet();
    for await (const row of scanResults(location, { scanner: key, rows: "transcripts" })) {
      if (seen.add(row.transcript_id)) summary.scans++;
      if (row.scan_error === null)
        summary.results += resultsOf(resultOf(row)).filter(({ value }) => isPositive(value)).length;
      else summary.errors++;
      for (const [model, usage] of Object.entries((row.scan_model_usage ?? {}) as Record<string, ModelUsage>)) {
        summary.model_usage[model] = addUsage(summary.model_usage[model], usage);
        summary.tokens += usage.total_tokens;
        status.usage.input_tokens += usage.input_tokens;
        status.usage.output_tokens += usage.output_tokens;
        // Scout stores neither calls nor cost.
        status.usage.cost_usd = null;
      }
    }
    if (stored?.complete === false && !spec.worklist) summary.pending = Math.max(0, planned - summary.scans);
    status.scanners[key] = summary;
    status.transcripts = Math.max(status.transcripts, summary.scans);
  }
  const summaries = Object.values(status.scanners);
  return { ...status, complete: stored?.complete ?? summaries.every(({ scans, errors }) => scans > 0 && errors === 0) };
}
