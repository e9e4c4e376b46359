import { join } from "node:path";
import type { Metric } from "../../core/metrics.js";
import type { Journal } from "../../jobs/journal.js";
import { StagedTable } from "../../sql/staged-table.js";
import { replaceFile, scratchFolder, type TextWriter, withWriter, writeJson } from "../../storage/write.js";
import { judgeWarnings } from "../rates/correction.js";
import type { ValidationSet } from "../validation/set.js";
import type { ValidationTally } from "../validation/tally.js";
import { type Pair, pairsOf } from "./pairs.js";
import { filesOf, PLAN_VERSION, type Plan } from "./plan.js";
import { ScannerMetrics } from "./scanner-metrics.js";
import { COLUMNS, storedRow } from "./stored-row.js";
import { type ScanStatus, SummaryTally } from "./summary.js";

/** `_summary.json`. Until `folded` is true, it and the Parquet files are behind the journal. */
export type StoredSummary = Partial<ScanStatus> & { version?: number; folded?: boolean };

/** What is worked out from the results, by scanner key. */
export interface Analysis {
  metrics: Record<string, readonly Metric[] | undefined>;
  validation: Record<string, ValidationSet>;
  warn(message: string): void;
}

interface Output {
  table: StagedTable;
  hasSets?: boolean;
  metrics?: ScannerMetrics;
  validation?: ValidationTally;
}

/** Marks the folder as in progress. With no summary at all, older releases of Scout would take it for complete. */
export function markUnfolded(folder: string): Promise<void> {
  return writeJson(filesOf(folder).summary, { version: PLAN_VERSION, folded: false, complete: false });
}

async function addPair(plan: Plan, pair: Pair, output: Output, errors: TextWriter): Promise<void> {
  for (const report of pair.record?.reports ?? []) {
    const { result, error } = report;
    const checked =
      output.validation &&
      (await output.validation.add(report.input_ids, result ? { result } : { error: error.message }));
    const row = storedRow(plan, pair, report, checked);
    for (const name of checked ? Object.keys(row) : []) {
      if (!output.table.columns.has(name)) output.table.columns.set(name, "boolean");
    }
    output.table.add(row);
    if (result) {
      output.metrics?.add(result, pair.entry.info);
      output.hasSets ||= result.type === "resultset";
      continue;
    }
    const { message, traceback, kind } = error;
    const { transcript_id } = pair.entry.info;
    errors.writeRecord({
      transcript_id,
      scanner: pair.scanner.key,
      error: message,
      traceback,
      refusal: kind === "refusal",
      kind,
    });
  }
}

// Scout casts `value` only when all rows have one type, so an error row has none. Beside result sets, though, it
// drops a row with no type.
const WITH_TYPED_ERRORS = "* REPLACE (coalesce(value_type, 'null') AS value_type)";

/** Writes the Parquet files, the errors and last the summary, all from the journal. */
export async function fold(folder: string, plan: Plan, journal: Journal, analysis: Analysis): Promise<ScanStatus> {
  const files = filesOf(folder);
  const scratch = await scratchFolder();
  const outputs = new Map<string, Output>();
  try {
    for (const { key } of plan.scanners) {
      const [metrics, set] = [analysis.metrics[key], analysis.validation[key]];
      outputs.set(key, {
        table: new StagedTable(join(scratch.path, `${outputs.size}.jsonl`), new Map(COLUMNS)),
        metrics: metrics?.length ? new ScannerMetrics(key, metrics) : undefined,
        validation: set && new (await import("../validation/tally.js")).ValidationTally(set),
      });
    }
    const tally = new SummaryTally(plan, analysis.validation);
    await replaceFile(files.errors, (temporary) =>
      withWriter(temporary, async (errors) => {
        for await (const pair of pairsOf(folder, plan, journal)) {
          tally.add(pair);
          await addPair(plan, pair, outputs.get(pair.scanner.key) as Output, errors);
        }
      }),
    );
    const status = tally.status(folder, journal.usage);
    for (const [key, { table, hasSets, metrics, validation }] of outputs) {
      await table.writeParquet(files.parquet(key), hasSets ? WITH_TYPED_ERRORS : "*");
      const summary = status.scanners[key];
      if (summary && metrics) summary.metrics = metrics.values(analysis.warn);
      if (summary && validation) summary.validation = validation.report();
    }
    for (const message of judgeWarnings(status.scanners)) analysis.warn(message);
    await writeJson(files.summary, { version: PLAN_VERSION, folded: true, ...status, location: undefined });
    return status;
  } finally {
    for (const { table } of outputs.values()) table.close();
    await scratch.remove();
  }
}
