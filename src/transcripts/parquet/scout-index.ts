import { existsSync, readdirSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { randomId } from "../../core/hash.js";
import { type Database, sqlPath, sqlString, withDatabase } from "../../sql/database.js";
import { walk } from "../../storage/files.js";
import { replaceFile } from "../../storage/write.js";
import { CONTENT_COLUMNS } from "./columns.js";
import { columnNames, footerMentions, isTranscriptTable, parquetSource } from "./layout.js";

const INDEX_FOLDER = "_index";

/** The time and random tail that Scout's file names end in. */
export function fileStamp(): string {
  return `${new Date().toISOString().replace(/[-:]|\..*/g, "")}_${randomId().slice(-8)}`;
}

/** Scout reads the newest manifest and every increment. */
function indexFiles(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".idx")) : [];
  const manifests = names.filter((name) => name.startsWith("_manifest_")).sort();
  return [...manifests.slice(-1), ...names.filter((name) => name.startsWith("index_"))].map((name) =>
    join(folder, name),
  );
}

/** A query for each data file that the index does not name. */
async function unindexed(database: Database, folder: string): Promise<string[]> {
  const indexed = new Set<unknown>();
  for await (const { filename } of database.rows("SELECT DISTINCT filename FROM indexed")) indexed.add(filename);
  const queries: string[] = [];
  const left = [...CONTENT_COLUMNS, "filename"].map(sqlString).join(", ");
  for await (const { path } of walk(folder, { enter: (name) => name !== INDEX_FOLDER, onUnreadable: () => {} })) {
    const name = relative(folder, path).replaceAll(sep, "/");
    if (!name.endsWith(".parquet") || indexed.has(name) || !(await footerMentions(path, "transcript_id"))) continue;
    if (!isTranscriptTable(await columnNames(database, path))) continue;
    queries.push(
      `SELECT COLUMNS(lambda c: c NOT IN (${left})), ${sqlString(name)} AS filename FROM ${await parquetSource(path)}`,
    );
  }
  return queries;
}

/**
 * Where there is an index, Scout sees only the rows in it. This adds every row that is missing, not just the newest,
 * so it also makes up for an import that was killed before it got here.
 */
export function updateIndex(folder: string): Promise<void> {
  return withDatabase(async (database) => {
    const files = indexFiles(join(folder, INDEX_FOLDER)).map(sqlPath);
    const indexed =
      files.length > 0
        ? `transcript_id, filename FROM read_parquet([${files}], union_by_name = true, hive_partitioning = false)`
        : "'' AS transcript_id, '' AS filename WHERE false";
    await database.run(`CREATE VIEW indexed AS SELECT ${indexed}`);
    const queries = await unindexed(database, folder);
    if (queries.length === 0) return;
    await database.run(`SET max_expression_depth = ${1000 + 4 * queries.length}`);
    await database.run(`CREATE TABLE fresh AS FROM (${queries.join(" UNION ALL BY NAME ")})
      ANTI JOIN indexed USING (transcript_id)`);
    const once = "FROM fresh WHERE rowid IN (SELECT min(rowid) FROM fresh GROUP BY transcript_id)";
    let count = 0;
    for await (const row of database.rows("SELECT count(*) AS count FROM fresh")) count = Number(row.count);
    if (count === 0) return;
    await replaceFile(join(folder, INDEX_FOLDER, `index_${fileStamp()}.idx`), (temporary) =>
      database.run(`COPY (${once}) TO ${sqlString(temporary)} (FORMAT parquet, COMPRESSION zstd, USE_TMP_FILE false)`),
    );
  });
}
