import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { sqlPath, withDatabase } from "./database.js";
import { StagedTable } from "./staged-table.js";

async function rowsOf(database, sql) {
  const rows = [];
  for await (const row of database.rows(sql)) rows.push(row);
  return rows;
}

test("rows reach Parquet as they are, whatever their names, paths and text hold", async () => {
  const root = join(folder({ "it's [a]*/x=1/.keep": "" }), "it's [a]*/x=1");
  const table = new StagedTable(join(root, "t.jsonl"), new Map(Object.entries({ 'a"b': "text", n: "integer" })));
  const long = "é".repeat(1 << 20);
  const texts = ["cut \ud83d", "\\ud83d 😀\0", long];
  for (const text of texts) table.add({ 'a"b': text, n: 2 ** 53 - 1, other: 1 });
  await table.writeParquet(join(root, "t.parquet"));
  const sql = `FROM read_parquet(${sqlPath(join(root, "t.parquet"))}, hive_partitioning = false)`;
  expect(await withDatabase((database) => rowsOf(database, sql))).toEqual(
    ["cut \ufffd", "\\ud83d 😀\0", long].map((text) => ({ 'a"b': text, n: 2 ** 53 - 1 })),
  );
});

test("a database that is locked down reads no file", async () => {
  const path = sqlPath(join(folder({ "a.txt": "x" }), "a.txt"));
  await withDatabase(async (database) => {
    await database.lockDown();
    await expect(rowsOf(database, `FROM read_text(${path})`)).rejects.toThrow(/disabled/);
    await expect(database.run("SET enable_external_access = true")).rejects.toThrow(/locked/);
  });
});
