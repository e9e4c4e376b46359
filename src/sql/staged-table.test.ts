import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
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

test("JSON cells hold the same whether given as values or as text, and rows keep their order over many parts", async () => {
  const text = fc.string({ unit: fc.constantFrom("\ud83d", "\\ud83d", "😀", "\0", '"', "\u2028", "x".repeat(3000)) });
  const item = fc.oneof(fc.jsonValue(), text, fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constant(1e20));
  const values = fc.sample(fc.oneof(fc.array(item), fc.dictionary(text, item)), { numRuns: 800, seed: 1 });
  const root = folder({});
  const table = new StagedTable(join(root, "t"), new Map(Object.entries({ value: "json", text: "json" })));
  for (const value of values) table.add({ value, text: JSON.stringify(value) });
  await table.writeParquet(join(root, "t.parquet"));
  expect(readdirSync(root).length).toBeGreaterThan(3);
  const rows = await withDatabase((database) => rowsOf(database, `FROM ${sqlPath(join(root, "t.parquet"))}`));
  const expected = values.map((value) => JSON.stringify(value));
  expect(rows.map((row) => row.text)).toEqual(expected);
  expect(rows.map((row) => JSON.stringify(JSON.parse(row.value)))).toEqual(expected);
  table.remove();
  expect(readdirSync(root)).toEqual(["t.parquet"]);
});

test("a database that is locked down reads no file", async () => {
  const path = sqlPath(join(folder({ "a.txt": "x" }), "a.txt"));
  await withDatabase(async (database) => {
    await database.lockDown();
    await expect(rowsOf(database, `FROM read_text(${path})`)).rejects.toThrow(/disabled/);
    await expect(database.run("SET enable_external_access = true")).rejects.toThrow(/locked/);
  });
});
