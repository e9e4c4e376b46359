import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { Database, sqlName, sqlPath, sqlString } from "./database.js";

const database = await Database.open();
afterAll(database.close);

async function rowsOf(sql) {
  const rows = [];
  for await (const row of database.rows(sql)) rows.push(row);
  return rows;
}

const TEXTS = ["it's", 'a"b', "a\\", "'; SELECT 1; --", "/* $1 ?", "a\nb", "é😀", "a\u00a0b"];

test.each([...TEXTS, "", "\0", "a\0'\0"])("%j is a literal", async (text) => {
  expect(await rowsOf(`SELECT ${sqlString(text)} AS a`)).toEqual([{ a: text }]);
});

test.each(TEXTS)("%j is a name", async (text) => {
  expect(await rowsOf(`SELECT 1 AS ${sqlName(text)}`)).toEqual([{ [text]: 1 }]);
});

const NAMES = ["a", "ab", "a*", "a?", "[a]", "[!a]b", "{a,ab}", "it's", "**", "a=1", "a\\b", "a%20b", "a\\[b]"];
const root = folder(Object.fromEntries(NAMES.map((name) => [`${name}/${name}`, name])));

test.each(NAMES)("a path through %j reads that file alone", async (name) => {
  expect(await rowsOf(`SELECT content FROM read_text(${sqlPath(join(root, name, name))})`)).toEqual([
    { content: name },
  ]);
});
