import type { JsonObject } from "../../core/json.js";
import { type ResultRow, resultOf, resultRows } from "../../scan/folder/result-row.js";
import { isFinding } from "../../scan/result.js";
import { idKey } from "../../scan/validation/case.js";
import { sqlString } from "../../sql/database.js";
import { NotFoundError } from "../errors.js";
import type { Site } from "../site.js";
import { openScanner, type ScannerRef } from "./folder.js";
import { checkedLabels, type LabelsRef } from "./labels.js";
import { type Results, resultsIn } from "./store.js";

/** Rows are read with those that follow them, since a reader and an export both go down the table. */
const AHEAD = 500;

const lastRead = (): { results?: Results; rows: JsonObject[] } => ({ rows: [] });

/** The results for one input: one, or the members of its set. */
export async function rowsOf(site: Site, ref: ScannerRef & { key: string }): Promise<[ResultRow, ...ResultRow[]]> {
  const [results, last] = [await resultsIn(site, await openScanner(site, ref)), site.keep(lastRead)];
  let rows = last.results === results ? last.rows : [];
  if (!rows.some(({ key }) => key === ref.key)) {
    const { stored, query } = results;
    const [at] = await query<{ n: number }>(`SELECT n FROM ${stored} WHERE key = ${sqlString(ref.key)} LIMIT 1`);
    rows = at ? await query(`SELECT * FROM ${stored} WHERE n BETWEEN ${at.n} AND ${at.n + AHEAD}`) : [];
    Object.assign(last, { results, rows });
  }
  const [first, ...rest] = rows.filter(({ key }) => key === ref.key).flatMap((cells) => resultRows(cells, true));
  if (!first)
    throw new NotFoundError(`${ref.scanner} has no such result. The scan may have changed since the link was made.`);
  return [first, ...rest];
}

export async function* resultKeys(site: Site, ref: ScannerRef): AsyncGenerator<string> {
  const { stored, query } = await resultsIn(site, await openScanner(site, ref));
  for (let from = 0; ; from += 10 * AHEAD) {
    const rows = await query<{ key: string }>(
      `SELECT key FROM ${stored} WHERE n >= ${from} AND n < ${from + 10 * AHEAD}`,
    );
    if (rows.length === 0) return;
    yield* new Set(rows.map(({ key }) => key));
  }
}

export interface LogPlace {
  name?: string;
  source?: string;
  place: "inside" | "gone" | "outside" | "unknown";
}

/** Nothing is asked of a path outside, not even whether it exists. */
export function logPlace({ locations }: Site, uri: unknown): LogPlace {
  if (typeof uri !== "string" || !uri) return { place: "unknown" };
  const [name, source] = [uri.split(/[\\/]/).at(-1), locations.findId(uri)];
  if (source === undefined) return { name, place: "outside" };
  return locations.exists(locations.locate(source, { mustExist: false }))
    ? { name, source, place: "inside" }
    : { name, place: "gone" };
}

export async function resultDocument(site: Site, ref: LabelsRef & { key: string }) {
  const rows = await rowsOf(site, ref);
  const [{ transcript_id, transcript_source_uri, input_type, input_ids, scan_error, ...first }] = rows;
  const { marks } = (await checkedLabels(site, ref).catch(() => undefined)) ?? {};
  const error = scan_error !== null && {
    kind: first.scan_error_type ?? "scanner",
    message: site.locations.withIds(scan_error),
    // It names the files of the machine that scanned.
    traceback: site.isLive ? String(first.scan_error_traceback ?? "") : "",
  };
  return {
    ...{ transcript_id, log: logPlace(site, transcript_source_uri), input_type, input_ids },
    mark: marks?.get(idKey(input_ids)),
    error: error || undefined,
    results: (error ? [] : rows).map((row) => {
      const { label, value, answer, explanation, metadata } = row;
      const references = [...row.message_references, ...row.event_references];
      return { label, value, answer, explanation, metadata, references, isFinding: isFinding(resultOf(row)) };
    }),
  };
}

export type ResultDocument = Awaited<ReturnType<typeof resultDocument>>;
