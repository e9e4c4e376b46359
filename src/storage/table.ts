import { InputError } from "../core/errors.js";
import { readText } from "./decode.js";
import { parseJson } from "./document-json.js";
import { findLayout, type RawRow, widthOf } from "./table-layout.js";

export interface TableRow {
  /** Where the row starts. */
  line: number;
  /** Text by column name, "" where blank. `table-values.ts` reads numbers and booleans from it. */
  fields: Record<string, string>;
}

export interface Table {
  path: string;
  delimiter: string;
  headerLine: number;
  /** As written. Compare them through `columnKey`. */
  columns: string[];
  rows: TableRow[];
}

export interface TableOptions {
  /** Recognises the header by its `columnKey`s. Failing that, it is the first row that is not a one-cell title. */
  isHeader?(keys: readonly string[]): boolean;
  /** Column names for a file whose first row, given as `columnKey`s, turns out to be data. */
  withoutHeader?(keys: readonly string[]): string[] | undefined;
}

/** A name without the differences that people do not mean: " Task ID" and "task-id" are both `task_id`. */
export function columnKey(name: string): string {
  return name
    .normalize()
    .trim()
    .toLowerCase()
    .replace(/[\s_-]+/g, "_");
}

function checkHeader(names: readonly string[], place: string): void {
  const seen = new Set<string>();
  for (const name of names.filter(Boolean)) {
    if (seen.has(columnKey(name))) throw new InputError(`${place}  Two columns are named "${name}". Rename one.`);
    seen.add(columnKey(name));
  }
}

function toRow({ line, cells }: RawRow, names: readonly string[], path: string, delimiter: string): TableRow {
  // Unnamed columns on the left hold the row numbers that pandas and R write.
  const firstNamed = names.findIndex(Boolean);
  const stray = cells.findIndex((cell, index) => index > firstNamed && cell.trim() !== "" && !names[index]);
  if (stray >= 0) {
    const fix = `Name the column, or put quotes around a value that contains ${JSON.stringify(delimiter)}`;
    throw new InputError(`${path}:${line}  Column ${stray + 1} has a value but no header. ${fix}.`);
  }
  const entries = names.map((name, index) => [name, cells[index] ?? ""] as const);
  return { line, fields: Object.fromEntries(entries.filter(([name]) => name !== "")) };
}

/** A CSV or TSV file, whatever its delimiter and encoding. */
export async function readTable(path: string, options: TableOptions = {}): Promise<Table> {
  const keysOf = (row: RawRow): string[] => row.cells.slice(0, widthOf(row)).map(columnKey);
  const isHeader = (row: RawRow): boolean => options.isHeader?.(keysOf(row)) ?? false;
  const { delimiter, rows } = await findLayout(await readText(path), path, isHeader);
  const [first] = rows;
  if (!first) throw new InputError(`${path}  This file is empty. It needs a header and at least one row.`);

  const assumed = isHeader(first) ? undefined : options.withoutHeader?.(keysOf(first));
  const names = assumed ?? first.cells.map((cell) => cell.trim());
  checkHeader(names, `${path}:${first.line}`);
  // Files that were joined end to end repeat their header.
  const isData = ({ cells }: RawRow): boolean => names.some((name, index) => name !== (cells[index] ?? "").trim());
  return {
    path,
    delimiter,
    headerLine: first.line,
    columns: names.filter(Boolean),
    rows: rows.filter(isData).map((row) => toRow(row, names, path, delimiter)),
  };
}

/** The values of a JSON lines file that a person saved. Blank lines are passed over. */
export async function readJsonLines(path: string): Promise<{ line: number; value: unknown }[]> {
  return (await readText(path)).split(/\r\n?|\n/).flatMap((raw, index) => {
    // Files that were joined end to end keep their byte-order marks.
    const text = raw.replace(/^\ufeff/, "");
    if (text.trim() === "") return [];
    const parsed = parseJson(text);
    if (parsed.ok) return [{ line: index + 1, value: parsed.value }];
    const spread = "A value goes on past this line. Put each on one line, or name the file .json.";
    const problem = /^\s*[[{]\s*$/.test(text) ? spread : parsed.problem;
    throw new InputError(`${path}:${index + 1}:${parsed.offset + 1}  ${problem}`);
  });
}
