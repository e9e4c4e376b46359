import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../../core/errors.js";
import { randomId } from "../../core/hash.js";
import type { JsonObject } from "../../core/json.js";
import { Journal } from "../../jobs/journal.js";
import type { StoredSummary } from "../../scan/folder/fold.js";
import { pairsOf } from "../../scan/folder/pairs.js";
import { filesOf, type Plan, readPlan } from "../../scan/folder/plan.js";
import { COLUMNS, storedRow } from "../../scan/folder/stored-row.js";
import { Database } from "../../sql/database.js";
import { StagedTable } from "../../sql/staged-table.js";
import { localCopy } from "../../storage/local-copy.js";
import { readJsonFile } from "../../storage/versioned.js";
import { type Scratch, scratchFolder } from "../../storage/write.js";
import type { Site } from "../site.js";
import type { OpenScanner } from "./folder.js";
import { Recent } from "./recent.js";
import { linesSql, parquetSql, READ_COLUMNS, storedSql } from "./result-sql.js";

/** How long a request may go on reading a copy that is out of date. */
const GRACE_MS = 30_000;

/** One scanner's results, to be queried where they are stored. */
export interface Results {
  /** Subqueries: see `storedSql` and `linesSql`. */
  stored: string;
  lines: string;
  total: number;
  hasSets: boolean;
  query<Row = JsonObject>(sql: string): Promise<Row[]>;
}

class Store {
  #database?: Promise<Database>;
  #scratch?: Promise<Scratch>;
  #turn: Promise<unknown> = Promise.resolve();
  readonly #sources = new Recent<Results & { copy?: string }>(16, ({ copy }) => {
    if (copy) setTimeout(() => rmSync(copy, { force: true }), GRACE_MS).unref();
  });

  constructor(site: Site) {
    site.onClose(async () => {
      await this.#turn;
      await (await this.#database)?.close();
      await (await this.#scratch)?.remove();
    });
  }

  /** Statements take turns, since a connection has one open result at a time. */
  #query<Row>(sql: string): Promise<Row[]> {
    const answer = this.#turn.then(async () => {
      // Scout keeps a whole transcript in each row, which makes its row groups large.
      this.#database ??= Database.open(1024);
      const rows: JsonObject[] = [];
      for await (const row of (await this.#database).rows(sql)) rows.push(row);
      return rows as Row[];
    });
    this.#turn = answer.catch(() => {});
    return answer;
  }

  /** A Parquet file of what the journal has. Without a plan it has no rows. */
  async #copy(folder: string, plan: Plan | undefined, key: string): Promise<string> {
    this.#scratch ??= scratchFolder();
    const path = join((await this.#scratch).path, randomId());
    const staged = `${path}.jsonl`;
    const table = new StagedTable(staged, new Map([...COLUMNS].filter(([name]) => READ_COLUMNS.includes(name))));
    const journal = await Journal.open(filesOf(folder).journal, "read");
    try {
      const scanners = plan?.scanners.filter((each) => each.key === key) ?? [];
      if (plan)
        for await (const pair of pairsOf(folder, { scanners }, journal))
          for (const report of pair.record?.reports ?? []) table.add(storedRow(plan, pair, report));
      await table.writeParquet(path);
      return path;
    } finally {
      journal.close();
      table.remove();
    }
  }

  async #open(folder: string, key: string): Promise<Results & { copy?: string }> {
    const [files, plan] = [filesOf(folder), readPlan(folder)];
    const isWritten = existsSync(files.parquet(key)) && (!plan || readJsonFile<StoredSummary>(files.summary)?.folded);
    const copy = isWritten ? undefined : await this.#copy(folder, plan, key);
    const path = copy ?? (await localCopy(files.parquet(key)));
    const query = <Row>(sql: string): Promise<Row[]> =>
      this.#query<Row>(sql).catch((error: unknown) => {
        throw new InputError(`${key}.parquet cannot be read: ${messageOf(error).split("\n")[0]}`, { cause: error });
      });
    const described = await query<{ column_name: string }>(`DESCRIBE SELECT * FROM ${parquetSql(path)}`);
    const stored = storedSql(path, new Set(described.map(({ column_name }) => column_name)));
    const hasSets = (await query(`SELECT 1 FROM ${stored} WHERE value_type = 'resultset' LIMIT 1`)).length > 0;
    const lines = linesSql(stored, hasSets);
    const [counted] = await query<{ total: number }>(`SELECT count(*) AS total FROM ${lines}`);
    return { stored, lines, total: counted?.total ?? 0, hasSets, query, copy };
  }

  results({ folder, version, scanner: { key } }: OpenScanner): Promise<Results> {
    return this.#sources.get(JSON.stringify([folder, key]), version, () => this.#open(folder, key));
  }
}

const store = (site: Site): Store => new Store(site);

export const resultsIn = (site: Site, scan: OpenScanner): Promise<Results> => site.keep(store).results(scan);
