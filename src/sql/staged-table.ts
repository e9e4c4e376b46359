import { rmSync } from "node:fs";
import { replaceFile, TextWriter } from "../storage/write.js";
import { sqlName, sqlPath, sqlString, withDatabase } from "./database.js";

const SQL_TYPES = {
  text: "VARCHAR",
  json: "VARCHAR",
  integer: "BIGINT",
  number: "DOUBLE",
  boolean: "BOOLEAN",
} as const;

export type ColumnType = keyof typeof SQL_TYPES;
export type Cell = string | number | boolean | null | undefined;

/** A "json" column takes a list or an object as it is, which saves writing it as text and then escaping that. */
export type Row = Record<string, Cell | object>;

/** A value as a text cell: a string as it is, anything else as JSON. */
export function textCell(value: unknown): string | undefined {
  if (value == null) return undefined;
  return typeof value === "string" ? value : JSON.stringify(value);
}

const ROW_GROUP_BYTES = 8 << 20;
/** DuckDB fills three buffers of 16 MB from a larger file. */
const PART_BYTES = 2 << 20;
const GIVE_MEMORY_BACK = "SET allocator_bulk_deallocation_flush_threshold = '1MB'";
// DuckDB refuses half of a surrogate pair, which text that was cut short can hold.
const LONE_SURROGATE = /(?<!\\)((?:\\\\)*)\\ud[89a-f][0-9a-f]{2}/g;

/** Within JSON text they are only escapes, and stay. */
function withoutLoneSurrogates(row: Row): string {
  const cells = Object.entries(row).map(([name, cell]) => [name, typeof cell === "object" ? textCell(cell) : cell]);
  return JSON.stringify(Object.fromEntries(cells)).replace(LONE_SURROGATE, "$1\ufffd");
}

/** Rows gathered on disk, for DuckDB to query or turn into Parquet. */
export class StagedTable {
  readonly #parts: string[] = [];
  #writer: TextWriter;
  #size = 0;
  #longest = 0;
  count = 0;

  /** Its files' names start with `path`. `columns` may grow until the table is read. A row's other keys are left out. */
  constructor(
    private readonly path: string,
    readonly columns: Map<string, ColumnType>,
  ) {
    this.#writer = this.#nextPart();
  }

  #nextPart(): TextWriter {
    const part = `${this.path}.${this.#parts.length}`;
    this.#parts.push(part);
    return new TextWriter(part);
  }

  add(row: Row): void {
    if (this.#writer.size > PART_BYTES) {
      this.#writer.close();
      this.#writer = this.#nextPart();
    }
    const json = JSON.stringify(row);
    const before = this.#writer.size;
    this.#writer.write(`${json.includes("\\ud") ? withoutLoneSurrogates(row) : json}\n`);
    this.#size += this.#writer.size - before;
    this.#longest = Math.max(this.#longest, this.#writer.size - before);
    this.count++;
  }

  close(): void {
    this.#writer.close();
  }

  remove(): void {
    try {
      this.close();
    } finally {
      for (const part of this.#parts) rmSync(part, { force: true });
    }
  }

  /** Enough for DuckDB to hold a batch of rows, however long they are. */
  get memoryMegabytes(): number {
    return 256 + (8 * Math.min(this.#size, 2048 * this.#longest)) / 1e6;
  }

  /** Ends the table, and gives the SQL that reads it. */
  source(): string {
    this.close();
    const columns = [...this.columns].map(([name, type]) => `${sqlName(name)}: '${SQL_TYPES[type]}'`);
    const longest = Math.max(1 << 20, this.#longest + 1);
    return `read_json([${this.#parts.map(sqlPath).join(", ")}], format = 'newline_delimited', hive_partitioning = false,
      maximum_object_size = ${longest}, columns = {${columns.join(", ")}})`;
  }

  async writeParquet(path: string, select = "*"): Promise<void> {
    const rowsPerGroup = Math.ceil((ROW_GROUP_BYTES * (this.count + 1)) / (this.#size + 1));
    const query = `SELECT ${select} FROM ${this.source()}`;
    const options = `FORMAT parquet, COMPRESSION zstd, ROW_GROUP_SIZE ${rowsPerGroup}, USE_TMP_FILE false`;
    await replaceFile(path, (temporary) =>
      withDatabase(
        (database) => database.run(`${GIVE_MEMORY_BACK}; COPY (${query}) TO ${sqlString(temporary)} (${options})`),
        this.memoryMegabytes,
      ),
    );
  }
}
