import { InputError } from "../core/errors.js";
import { fileInfo } from "./files.js";
import { jsonItems, parseItem } from "./json-items.js";
import { findLayout, type RawRow, splitRows, widthOf } from "./table-layout.js";
import { MAX_BYTES, MAX_VALUES, megabytes, tooMany } from "./text-limits.js";
import { streamText, textHead } from "./text-stream.js";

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

export interface Header extends Pick<Table, "path" | "delimiter" | "headerLine"> {
  /** One for each column, "" where it has none. */
  names: string[];
}

export interface TableOptions {
  /** Found from the content when it is not given. */
  delimiter?: string;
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

/** A row's fields, or an InputError if it has more cells than the header has names. */
export function toRow({ line, cells }: RawRow, { names, path, delimiter }: Header): TableRow {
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

/** The header of a CSV or TSV file of any size, and then its rows. */
export async function* streamTable(path: string, options: TableOptions = {}): AsyncGenerator<[Header, RawRow?]> {
  const keysOf = (row: RawRow): string[] => row.cells.slice(0, widthOf(row)).map(columnKey);
  const isHeader = (row: RawRow): boolean => options.isHeader?.(keysOf(row)) ?? false;
  const layout = await findLayout(await textHead(path), isHeader, options.delimiter);
  let header: Header | undefined;
  for await (const row of splitRows(streamText(path), layout, path)) {
    if (!header) {
      const assumed = isHeader(row) ? undefined : options.withoutHeader?.(keysOf(row));
      const names = assumed ?? row.cells.map((cell) => cell.trim());
      checkHeader(names, `${path}:${row.line}`);
      header = { path, delimiter: layout.delimiter, headerLine: row.line, names };
      yield [header];
    }
    // Files that were joined end to end repeat their header.
    if (header.names.some((name, index) => name !== (row.cells[index] ?? "").trim())) yield [header, row];
  }
}

const MAX_ROWS = 1_000_000;

/** For a file that is held whole. Gives the check to make after each row. */
async function rowLimit(path: string): Promise<(rows: number, columns?: number) => void> {
  const refuse = (problem: string): never => {
    throw new InputError(`${path}  This file is ${problem}. Split it.`);
  };
  // Reading it reports a file that is missing.
  const { size } = await fileInfo(path).catch(() => ({ size: 0 }));
  if (size > MAX_BYTES) refuse(`over the limit of ${megabytes(MAX_BYTES)}`);
  return (rows, columns = 1) => {
    if (rows > MAX_ROWS) refuse(tooMany(MAX_ROWS, "rows"));
    if (rows * columns > MAX_VALUES) refuse(tooMany(MAX_VALUES, "cells"));
  };
}

/** A CSV or TSV file, whatever its delimiter and encoding. */
export async function readTable(path: string, options: TableOptions = {}): Promise<Table> {
  let table: Table | undefined;
  const check = await rowLimit(path);
  for await (const [header, row] of streamTable(path, options)) {
    const { delimiter, headerLine, names } = header;
    table ??= { path, delimiter, headerLine, columns: names.filter(Boolean), rows: [] };
    if (row) check(table.rows.push(toRow(row, header)), names.length);
  }
  if (!table) throw new InputError(`${path}  This file is empty. It needs a header and at least one row.`);
  return table;
}

/** The values of a JSON lines file that a person saved, or of the array that it holds after all. Blank lines are passed over. */
export async function readJsonLines(path: string): Promise<{ line: number; value: unknown }[]> {
  const values = [];
  const check = await rowLimit(path);
  for await (const item of jsonItems(path)) check(values.push({ line: item.line, value: parseItem(item, path) }));
  return values;
}
