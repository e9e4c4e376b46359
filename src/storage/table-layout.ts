import type { CsvError } from "csv-parse/sync";
import { InputError } from "../core/errors.js";

type Csv = typeof import("csv-parse/sync");

export interface RawRow {
  line: number;
  cells: string[];
}

export interface Layout {
  delimiter: string;
  /** From the header on: a title above it and blank rows are gone. */
  rows: RawRow[];
}

// Commas also occur inside numbers and prose, so they lose a tie.
const DELIMITERS = ["\t", ";", ",", "|"];
const SAMPLE_ROWS = 100;

export const widthOf = ({ cells }: RawRow): number => cells.findLastIndex((cell) => cell !== "") + 1;

/** The rows that are not blank, up to the first fault. */
function split(csv: Csv, text: string, delimiter: string, to?: number): { rows: RawRow[]; fault?: [number, CsvError] } {
  const rows: RawRow[] = [];
  let line = 1;
  try {
    csv.parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      to,
      on_record(record, { lines }) {
        // A spreadsheet keeps the zeros of 007 when it is written ="007".
        const cells = record.map((cell) => cell.replace(/^="([^"]*)"$/, "$1"));
        if (cells.some((cell) => cell.trim() !== "")) rows.push({ line, cells });
        line = lines + 1;
        return record;
      },
    });
    return { rows };
  } catch (error) {
    if (!(error instanceof csv.CsvError)) throw error;
    return { rows, fault: [line, error] };
  }
}

/** How many rows share the commonest number of cells above one. */
function regularity(rows: readonly RawRow[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return Math.max(0, ...counts.values());
}

/** A title fills only the first cell, above rows that have several. */
function afterTitle(rows: readonly RawRow[]): number {
  const start = rows.findIndex((row) => widthOf(row) > 1);
  return start > 0 && rows.slice(start).every(({ cells }) => cells.length > 1) ? start : 0;
}

export async function findLayout(source: string, path: string, isHeader: (row: RawRow) => boolean): Promise<Layout> {
  const csv = await import("csv-parse/sync");
  const unix = source.replace(/\r\n?/g, "\n");
  const declared = /^"?sep=(.)"?[,;\t]*$/im.exec(unix.slice(0, unix.indexOf("\n")));
  const text = declared ? unix.slice(declared[0].length) : unix;

  const trials = (declared?.[1] ? [declared[1]] : DELIMITERS).map((delimiter) => {
    const { rows } = split(csv, text, delimiter, SAMPLE_ROWS);
    const header = rows.find(isHeader);
    return { delimiter, header, named: header ? widthOf(header) : 0, regular: regularity(rows), rows };
  });
  const [best] = trials.sort((a, b) => b.named - a.named || b.regular - a.regular);
  const delimiter = best?.delimiter ?? ",";
  const start = best?.header ? best.rows.indexOf(best.header) : afterTitle(best?.rows ?? []);

  const { rows, fault } = split(csv, text, delimiter);
  if (fault) {
    const problem = fault[1].code === "CSV_QUOTE_NOT_CLOSED" ? "is never closed" : "closes in the middle of a cell";
    throw new InputError(`${path}:${fault[0]}  A quote in this row ${problem}. Inside quotes, write a quote as "".`);
  }
  return { delimiter, rows: rows.slice(start) };
}
