import { join } from "node:path";
import { InputError, messageOf } from "../core/errors.js";
import { suggest } from "../core/suggest.js";
import { INFO_FIELDS, type TranscriptInfo } from "../core/transcript.js";
import { Database, sqlString } from "../sql/database.js";
import { parseFilter, valueAt, widen } from "../sql/filter.js";
import { type Cell, type ColumnType, StagedTable, textCell } from "../sql/staged-table.js";
import { openFile } from "../storage/files.js";
import { scratchFolder, withWriter } from "../storage/write.js";
import type { CatalogEntry } from "./catalog.js";

/** Applied in this order. */
export interface Selection {
  /** SQL WHERE clauses, all of which must hold. */
  filter?: readonly string[];
  /** A seed; `true` is 1 and 0 is no shuffle. The order is the one that Scout gives for that seed. */
  shuffle?: boolean | number;
  limit?: number;
}

const MOST_SUGGESTIONS = 200;

function fieldOf(info: TranscriptInfo, path: readonly string[]): unknown {
  return valueAt(info, path) ?? valueAt(info.metadata, path);
}

function filterError(clauses: readonly string[], error: unknown, known: ReadonlySet<string>): InputError {
  const [problem = ""] = messageOf(error).split("\n");
  const column = /column "(.+?)" not found/.exec(problem)?.[1];
  const cause = column
    ? `No transcript has a field "${column}". ${suggest(column, [...known])} Text goes in 'single quotes'.`
    : problem.replace(/^.*?\w+ Error: /, "");
  const hint = /convert|compare/i.test(problem) ? ". To read text as a number, use TRY_CAST(field AS DOUBLE)." : "";
  return new InputError(`Filter ${clauses.join(" AND ")}: ${cause}${hint}`);
}

async function* bySql(entries: AsyncIterable<CatalogEntry>, selection: Selection): AsyncGenerator<CatalogEntry> {
  const { filter = [], shuffle } = selection;
  const filters = filter.map(parseFilter);
  const paths = new Map(filters.flatMap((each) => [...each.paths]));
  const known = new Set(Object.keys(INFO_FIELDS));
  const found = new Map<string, ColumnType>();
  const scratch = await scratchFolder();
  const staged = new StagedTable(join(scratch.path, "fields.jsonl"), new Map());
  const spool = join(scratch.path, "entries.jsonl");
  const cleanups: (() => unknown)[] = [scratch.remove, () => staged.close()];
  try {
    await withWriter(spool, async (writer) => {
      for await (const entry of entries) {
        const start = writer.size;
        writer.writeRecord(entry);
        const row: Record<string, Cell> = { "#start": start, "#end": writer.size, "#id": entry.info.transcript_id };
        for (const [name, path] of paths) {
          const value = fieldOf(entry.info, path);
          if (value == null) continue;
          found.set(name, widen(found.get(name), value));
          row[name] = typeof value === "object" ? textCell(value) : (value as Cell);
        }
        if (known.size < MOST_SUGGESTIONS) for (const key of Object.keys(entry.info.metadata)) known.add(key);
        staged.add(row);
      }
    });
    if (staged.count === 0) return;
    const columns = [...Object.entries(INFO_FIELDS).filter(([name]) => paths.has(name)), ...found];
    staged.columns.set("#start", "integer").set("#end", "integer").set("#id", "text");
    for (const [name, type] of columns) staged.columns.set(name, type);

    const database = await Database.open(staged.memoryMegabytes);
    cleanups.push(database.close);
    await database.run(`CREATE TABLE transcripts AS SELECT * FROM ${staged.source()}`);
    await database.lockDown();
    const file = await openFile(spool);
    cleanups.push(file.close);
    const where = filters.map(({ sql }) => `(${sql}\n)`).join(" AND ") || "true";
    const order = shuffle ? `sha256("#id" || ${sqlString(`:${Number(shuffle)}`)})` : '"#start"';
    try {
      for await (const row of database.rows(
        `SELECT "#start", "#end" FROM transcripts WHERE ${where} ORDER BY ${order}`,
      )) {
        const start = Number(row["#start"]);
        yield JSON.parse((await file.read(start, Number(row["#end"]) - start)).toString()) as CatalogEntry;
      }
    } catch (error) {
      throw filter.length > 0 ? filterError(filter, error, known) : error;
    }
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}

export async function* select(
  entries: AsyncIterable<CatalogEntry>,
  selection: Selection,
): AsyncGenerator<CatalogEntry> {
  let left = selection.limit ?? Infinity;
  if (left <= 0) return;
  for await (const entry of selection.filter?.length || selection.shuffle ? bySql(entries, selection) : entries) {
    yield entry;
    if (--left === 0) return;
  }
}
