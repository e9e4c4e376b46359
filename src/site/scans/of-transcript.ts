import { messageOf } from "../../core/errors.js";
import { sqlString } from "../../sql/database.js";
import { rethrowStorageError } from "../../storage/faults.js";
import type { Site } from "../site.js";
import { openScanner, type ScannerRef } from "./folder.js";
import type { ResultLine } from "./result-sql.js";
import { resultsIn } from "./store.js";

const MOST_PER_SCANNER = 200;

type Line = Pick<ResultLine, "key" | "label" | "value" | "number" | "outcome" | "error_kind" | "explanation">;

export type TranscriptResult = ScannerRef & Line & { asks?: string };

/** What each of `scanners` gave for one transcript, findings first. One that cannot be read is named in `problems`. */
export async function resultsOfTranscript(site: Site, scanners: AsyncIterable<ScannerRef>, transcript: string) {
  const results: TranscriptResult[] = [];
  const problems: string[] = [];
  for await (const ref of scanners) {
    try {
      const scan = await openScanner(site, ref);
      const { lines, query } = await resultsIn(site, scan);
      const asks = scan.scanner.question ?? scan.scanner.pattern;
      const found = await query<Line>(
        `SELECT key, label, value, number, outcome, error_kind, left(explanation, 400) AS explanation FROM ${lines}
        WHERE transcript = ${sqlString(transcript)} ORDER BY outcome = 'nothing', n, place LIMIT ${MOST_PER_SCANNER + 1}`,
      );
      if (found.length > MOST_PER_SCANNER)
        problems.push(`${ref.id}: only ${MOST_PER_SCANNER} results of ${ref.scanner} are listed.`);
      for (const line of found.slice(0, MOST_PER_SCANNER))
        results.push({
          ...ref,
          ...line,
          asks,
          explanation: line.explanation && site.locations.withIds(line.explanation),
        });
    } catch (error) {
      rethrowStorageError(error);
      problems.push(`${ref.id}: ${site.locations.withIds(messageOf(error))}`);
    }
  }
  results.sort((a, b) => Number(b.outcome === "finding") - Number(a.outcome === "finding"));
  return { results, problems };
}
