import { sep } from "node:path";
import type { DuckDBConnection } from "@duckdb/node-api";
import type { JsonObject, JsonValue } from "../core/json.js";
import { parseJson } from "../core/lenient-json.js";
import { scratchFolder } from "../storage/write.js";

export function sqlString(text: string): string {
  // DuckDB would take a NUL for the end of the statement.
  if (text.includes("\0")) return `concat_ws(chr(0), ${text.split("\0").map(sqlString).join(", ")})`;
  return `'${text.replaceAll("'", "''")}'`;
}

export function sqlName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A path for DuckDB's readers, which would take brackets and stars in it for a pattern. */
export function sqlPath(path: string): string {
  const escaped = path.replace(/[[*?]/g, "[$&]");
  // In a pattern DuckDB takes a backslash for the end of a folder's name, on every system.
  return sqlString(escaped === path || sep === "\\" ? escaped : escaped.replaceAll("\\", "?"));
}

export interface RowOptions {
  /** Told the names before the first row, and even if there is none. */
  onColumns?: (names: string[]) => void;
  parsed?: boolean;
}

/** An embedded DuckDB that downloads nothing and spills to disk when its memory is full. */
export class Database {
  private constructor(
    private readonly connection: DuckDBConnection,
    readonly close: () => Promise<void>,
  ) {}

  static async open(memoryMegabytes = 256): Promise<Database> {
    const { DuckDBInstance } = await import("@duckdb/node-api");
    const scratch = await scratchFolder();
    const instance = await DuckDBInstance.create(":memory:", {
      autoinstall_known_extensions: "false",
      autoload_known_extensions: "false",
      allow_community_extensions: "false",
      memory_limit: `${Math.ceil(memoryMegabytes)}MB`,
      temp_directory: scratch.path,
      threads: "1",
    });
    const connection = await instance.connect();
    return new Database(connection, async () => {
      connection.closeSync();
      instance.closeSync();
      await scratch.remove();
    });
  }

  async run(sql: string): Promise<void> {
    await this.connection.run(sql);
  }

  /** From here on, SQL sees the tables that exist and no file. Call it before running a user's SQL. */
  async lockDown(): Promise<void> {
    await this.run("SET enable_external_access = false; SET lock_configuration = true");
  }

  /**
   * Streams the rows of one statement. Integers become numbers, and other SQL types their JSON spelling. With `parsed`,
   * decimals become numbers too, and JSON becomes what it spells.
   */
  async *rows(sql: string, { onColumns, parsed }: RowOptions = {}): AsyncGenerator<JsonObject> {
    const { DuckDBDecimalValue, JsonDuckDBValueConverter } = await import("@duckdb/node-api");
    const statement = await this.connection.prepare(sql);
    try {
      const result = await statement.stream();
      const names = result.deduplicatedColumnNames();
      onColumns?.(names);
      const isJson = names.map((_, index) => parsed && result.columnType(index).alias === "JSON");
      const cell = (value: JsonValue = null, index: number): JsonValue =>
        isJson[index] && typeof value === "string" ? (parseJson(value) as JsonValue) : value;
      for await (const chunk of result) {
        const rows = chunk.convertRows<JsonValue>((value, type, converter) => {
          if (typeof value === "bigint" && Number.isSafeInteger(Number(value))) return Number(value);
          if (parsed && value instanceof DuckDBDecimalValue) return Number(value.toString());
          return JsonDuckDBValueConverter(value, type, converter) as JsonValue;
        });
        for (const row of rows) yield Object.fromEntries(names.map((name, index) => [name, cell(row[index], index)]));
      }
    } finally {
      statement.destroySync();
    }
  }
}

export async function withDatabase<T>(use: (database: Database) => Promise<T>, memoryMegabytes?: number): Promise<T> {
  const database = await Database.open(memoryMegabytes);
  try {
    return await use(database);
  } finally {
    await database.close();
  }
}
