import { sqlName, sqlString } from "../../sql/database.js";
import type { Site } from "../site.js";
import type { TablePage, TableQuery } from "../table-query.js";
import { openScanner } from "./folder.js";
import { checkedLabels, type LabelsRef } from "./labels.js";
import type { ResultLine } from "./result-sql.js";
import { LINE_COLUMNS, orderSql, whereSql } from "./selection-sql.js";
import { resultsIn } from "./store.js";

const EXPORT_ROWS = 10_000;

export async function linesPage(site: Site, ref: LabelsRef, selection: TableQuery): Promise<TablePage<ResultLine>> {
  const [where, order] = [whereSql(selection), orderSql(selection)];
  const { lines, total, hasSets, query } = await resultsIn(site, await openScanner(site, ref));
  // The results do not wait on a faulty file of labels, whose problem is shown beside them.
  const marks = (await checkedLabels(site, ref).catch(() => undefined))?.marks ?? new Map<never, never>();
  const values = [...marks].map(([id, mark]) => `(${[id, mark.text, mark.agreement].map(sqlString)})`);
  const labelled =
    values.length > 0
      ? `${lines} LEFT JOIN (VALUES ${values}) marks(case_id, target, agreement) USING (case_id)`
      : `(SELECT *, NULL::VARCHAR AS target, NULL::VARCHAR AS agreement FROM ${lines})`;
  const from = `FROM ${labelled} WHERE ${where ?? "true"}`;
  const { offset, limit, sort } = selection;
  const length = Math.max(0, Math.min(limit, total - offset));
  // Places are sorted alone, so that a page far down holds no more text in memory than the first.
  const places =
    where || sort || hasSets
      ? await query<{ n: number; place: number; matched: number }>(
          `SELECT n, place, count(*) OVER () AS matched ${from} ORDER BY ${order} LIMIT ${limit} OFFSET ${offset}`,
        )
      : Array.from({ length }, (_, index) => ({ n: offset + index, place: 1, matched: total }));
  if (places.length === 0) {
    const [counted] = await query<{ matched: number }>(`SELECT count(*) AS matched ${from}`);
    return { rows: [], matched: counted?.matched ?? 0, total };
  }
  const numbers = places.map(({ n }) => n);
  const found = await query<ResultLine & { n: number; place: number }>(
    `SELECT n, place, ${LINE_COLUMNS.map(sqlName)} FROM ${labelled}
    WHERE n BETWEEN ${Math.min(...numbers)} AND ${Math.max(...numbers)} AND n IN (${numbers})`,
  );
  const byPlace = new Map(found.map(({ n, place, ...line }) => [`${n} ${place}`, line]));
  const rows = places.flatMap(({ n, place }) => byPlace.get(`${n} ${place}`) ?? []);
  for (const row of rows) if (row.error_kind) row.explanation &&= site.locations.withIds(row.explanation);
  return { rows, matched: places[0]?.matched ?? 0, total };
}

export async function* allLines(site: Site, ref: LabelsRef): AsyncGenerator<ResultLine> {
  for (let [offset, total] = [0, 1]; offset < total; offset += EXPORT_ROWS) {
    const page = await linesPage(site, ref, { offset, limit: EXPORT_ROWS });
    total = page.total;
    yield* page.rows;
  }
}
