import type { Options } from "csv-parse";
import { codeOf, InputError } from "../core/errors.js";
import { megabytes, tooMany } from "./text-limits.js";

export interface RawRow {
  line: number;
  cells: string[];
}

export interface Layout {
  delimiter: string;
  /** The length of a `sep=` line. */
  skip: number;
  /** Where the table starts, below any title. */
  firstLine: number;
  /** Whether it was copied with a Markdown fence around it. */
  fenced: boolean;
}

// Commas also occur inside numbers and prose, so they lose a tie.
const DELIMITERS = ["\t", ";", ",", "|"];
const SAMPLE_ROWS = 100;
const MAX_COLUMNS = 20_000;
/** Less than for JSON, since CSV is parsed far more slowly, and one stray quote makes a row of the whole file. */
const MAX_ROW_BYTES = 64 << 20;
const FENCE = "```";

export const widthOf = ({ cells }: RawRow): number => cells.findLastIndex((cell) => cell !== "") + 1;

const isFence = ({ cells }: RawRow): boolean => cells.length === 1 && cells[0] === FENCE;

/** Options that add each row that is not blank to `rows`, and keep `line` at the start of the next. */
function splitting(delimiter: string): { options: Options; rows: RawRow[]; line: number } {
  const options: Options = {
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    trim: true,
    max_record_size: MAX_ROW_BYTES,
    ignore_last_delimiters: MAX_COLUMNS + 1,
    on_record(record, { lines }) {
      // A spreadsheet keeps the zeros of 007 when it is written ="007".
      const cells = record.map((cell) => cell.replace(/^="([^"]*)"$/, "$1"));
      if (cells.some((cell) => cell.trim() !== "")) state.rows.push({ line: state.line, cells });
      state.line = lines + 1;
      return record;
    },
  };
  const state = { options, rows: [] as RawRow[], line: 1 };
  return state;
}

/** The first rows, up to any fault. */
function trial(csv: typeof import("csv-parse/sync"), text: string, delimiter: string): RawRow[] {
  const { options, rows } = splitting(delimiter);
  try {
    csv.parse(text, { ...options, to: SAMPLE_ROWS });
  } catch (error) {
    if (!(error instanceof csv.CsvError)) throw error;
  }
  return rows;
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

/** From the first piece of a file's text. */
export async function findLayout(head: string, isHeader: (row: RawRow) => boolean, given?: string): Promise<Layout> {
  const csv = await import("csv-parse/sync");
  const declared = /^"?sep=(.)"?[,;\t]*(?=\n)/i.exec(head);
  const skip = declared?.[0].length ?? 0;
  const known = given ?? declared?.[1];
  const trials = (known ? [known] : DELIMITERS).map((delimiter) => {
    const rows = trial(csv, head.slice(skip), delimiter).filter((row) => !isFence(row));
    const header = rows.find(isHeader);
    return { delimiter, header, named: header ? widthOf(header) : 0, regular: regularity(rows), rows };
  });
  const [best] = trials.sort((a, b) => b.named - a.named || b.regular - a.regular);
  const first = best?.header ?? best?.rows[afterTitle(best.rows)];
  return { delimiter: best?.delimiter ?? ",", skip, firstLine: first?.line ?? 1, fenced: head.startsWith(FENCE) };
}

/** The rows from the header on, without blank ones. */
export async function* splitRows(text: AsyncIterable<string>, layout: Layout, path: string): AsyncGenerator<RawRow> {
  const { Parser } = await import("csv-parse");
  const state = splitting(layout.delimiter);
  // Faults reach the callbacks of `write` and `end`, after the rows that come before them.
  const parser = new Parser(state.options).on("error", () => {}).resume();
  function* taken(fault: unknown): Generator<RawRow> {
    for (const row of state.rows.splice(0)) {
      const { line, cells } = row;
      if (cells.length > MAX_COLUMNS)
        throw new InputError(`${path}:${line}  This row is ${tooMany(MAX_COLUMNS, "columns")}.`);
      if (line >= layout.firstLine && !(layout.fenced && isFence(row))) yield row;
    }
    if (!fault) return;
    if (codeOf(fault) === "CSV_MAX_RECORD_SIZE") {
      const problem = `This row is over the limit of ${megabytes(MAX_ROW_BYTES)}. Check that its quotes close.`;
      throw new InputError(`${path}:${state.line}  ${problem}`);
    }
    const problem = codeOf(fault) === "CSV_QUOTE_NOT_CLOSED" ? "is never closed" : "closes in the middle of a cell";
    throw new InputError(`${path}:${state.line}  A quote in this row ${problem}. Inside quotes, write a quote as "".`);
  }
  let { skip } = layout;
  for await (const piece of text) {
    yield* taken(await new Promise((done) => parser.write(piece.slice(skip), done)));
    skip = 0;
  }
  yield* taken(await new Promise((done) => parser.end((fault?: Error) => done(fault))));
}
