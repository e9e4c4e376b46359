import { extname } from "node:path";
import { asWritten } from "../../core/csv.js";
import { InputError } from "../../core/errors.js";
import { isRecord } from "../../core/json.js";
import { readDocument } from "../../storage/document.js";
import { columnKey, readJsonLines, readTable, type Table } from "../../storage/table.js";
import { columnValues } from "../../storage/table-values.js";
import type { WrittenCase } from "./case.js";
import { holdsTarget, rejectMisspeltField } from "./fields.js";

/** A two-column file may have no header, unless its first row reads like an attempt at one. */
function withoutHeader(keys: readonly string[]): string[] | undefined {
  const isName = (key: string): boolean => /^(\w+_)?id$|^(name|value|key|label)$/.test(key) || holdsTarget(key);
  return keys.length === 2 && !keys.some(isName) ? ["id", "target"] : undefined;
}

export async function readCaseTable(path: string): Promise<Table> {
  const isHeader = (keys: readonly string[]): boolean => keys.includes("id") || keys.includes("target");
  const table = await readTable(path, { isHeader, withoutHeader });
  const { columns } = table;
  const header = `${path}:${table.headerLine}`;
  for (const name of columns) rejectMisspeltField(name, () => header);
  const found = `among ${columns.map((name) => JSON.stringify(name)).join(", ")}`;
  if (!columns.some((name) => columnKey(name) === "id")) {
    throw new InputError(`${header}  There is no "id" column ${found}. Start the file with a row such as id,target.`);
  }
  if (!columns.some(holdsTarget)) {
    throw new InputError(`${header}  There is no target column ${found}. Name one target, target_KEY or label_NAME.`);
  }
  return table;
}

async function tableCases(path: string): Promise<WrittenCase[]> {
  const table = await readCaseTable(path);
  for (const { fields } of table.rows)
    for (const name of table.columns.filter(holdsTarget)) fields[name] &&= asWritten(fields[name]);
  const typed = table.columns.filter(holdsTarget).map((name) => [name, columnValues(table, name)] as const);
  return table.rows.map((row) => ({
    value: { ...row.fields, ...Object.fromEntries(typed.map(([name, valueIn]) => [name, valueIn(row)])) },
    place: () => `${path}:${row.line}`,
    spelling: ([name]) => row.fields[String(name)]?.trim(),
  }));
}

function within(outer: WrittenCase, value: unknown, ...prefix: PropertyKey[]): WrittenCase {
  return {
    value,
    place: (keys) => outer.place([...prefix, ...keys]),
    spelling: (keys) => outer.spelling([...prefix, ...keys]),
  };
}

/** The cases of a `{ split, cases }` group, each with the group's split. Anything else is one case. */
export function ungroup(item: WrittenCase): WrittenCase[] {
  const group = item.value;
  if (!isRecord(group) || !("cases" in group) || "id" in group) return [item];
  if (group.split == null || !Array.isArray(group.cases) || Object.keys(group).includes("predicate")) {
    throw new InputError(`${item.place([])}  A group has a "split" and a list of "cases". Predicates go on its cases.`);
  }
  const split = item.spelling(["split"]) ?? group.split;
  return group.cases.map((value, index) => within(item, isRecord(value) ? { ...value, split } : value, "cases", index));
}

/** pandas writes a frame column by column: `{ id: { 0: "a" }, target: { 0: true } }`, or with lists. */
function fromColumns(document: WrittenCase, columns: Record<string, unknown>): WrittenCase[] {
  const cellsOf = (column: unknown): Map<string, unknown> => new Map(Object.entries(column ?? {}));
  const cells = Object.entries(columns).map(([name, column]) => [name, cellsOf(column)] as const);
  return [...cellsOf(columns.id).keys()].map((row) => {
    const index = Array.isArray(columns.id) ? Number(row) : row;
    return {
      value: Object.fromEntries(cells.map(([name, column]) => [name, column.get(row)])),
      place: ([name = "id", ...keys]) => document.place([name, index, ...keys]),
      spelling: ([name = "id", ...keys]) => document.spelling([name, index, ...keys]),
    };
  });
}

async function documentCases(path: string): Promise<WrittenCase[]> {
  const document = await readDocument(path);
  const { value } = document;
  if (Array.isArray(value)) return value.flatMap((item, index) => ungroup(within(document, item, index)));
  if (isRecord(value) && "id" in value && Object.values(value).every((column) => column instanceof Object)) {
    return fromColumns(document, value);
  }
  throw new InputError(
    `${document.place([])}  A validation file is a list of cases, each with an "id" and a "target".`,
  );
}

async function lineCases(path: string): Promise<WrittenCase[]> {
  return (await readJsonLines(path)).flatMap(({ line, value }) =>
    ungroup({ value, place: () => `${path}:${line}`, spelling: () => undefined }),
  );
}

const READERS: Record<string, (path: string) => Promise<WrittenCase[]>> = {
  ".csv": tableCases,
  ".tsv": tableCases,
  ".txt": tableCases,
  ".json": documentCases,
  ".yaml": documentCases,
  ".yml": documentCases,
  ".jsonl": lineCases,
  ".ndjson": lineCases,
};

export async function readCaseFile(path: string): Promise<WrittenCase[]> {
  const read = READERS[extname(path).toLowerCase()];
  if (read) return read(path);
  throw new InputError(
    `${path}  A validation set must be a file of one of these kinds: ${Object.keys(READERS).join(", ")}.`,
  );
}
