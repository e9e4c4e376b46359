import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { columnKey, readJsonLines, readTable } from "./table.js";
import { booleanIn, columnValues } from "./table-values.js";

const file = (content, name = "a.csv") => join(folder({ [name]: content }), name);
const fields = async (content, options) => (await readTable(file(content), options)).rows.map((row) => row.fields);

async function values(cells, delimiter = ",") {
  const rows = cells.map((cell) => `x${delimiter}"${cell}"`);
  const table = await readTable(file([`id${delimiter}n`, ...rows].join("\n")));
  return table.rows.map(columnValues(table, "n"));
}

test.each([
  ["commas", 'id,note\n007,"a, b"\n8,\n'],
  ["semicolons", "id;note\r\n007;a, b\r\n8;\r\n"],
  ["tabs and carriage returns", "id\tnote\r007\ta, b\r8\t\r"],
  ["a sep= line", "sep=|\nid|note\n007|a, b\n8|\n"],
  ["a title and blank rows", 'My labels,\n,\n\nid,note\n\n007,"a, b"\n,\n8,\n'],
  ["spaces around cells", ' id , note \n 007 , "a, b" \n8\n'],
  ["a column of row numbers", ',id,note\n0,007,"a, b"\n1,8,\n'],
  ["a delimiter after each row", 'id,note\n007,"a, b",\n8,,\n'],
  ["a Markdown fence", '```csv\nid,note\n007,"a, b"\n8,\n```\n'],
  ["a repeated header", 'id,note\n007,"a, b"\nid,note\n8,\n'],
  ["a formula that keeps zeros", 'id,note\n="007","a, b"\n8,\n'],
  ["UTF-16", Buffer.from("\ufeffid\tnote\r\n007\ta, b\r\n8\t\r\n", "utf16le")],
])("a table with %s gives the same records", async (_name, content) => {
  expect(await fields(content)).toEqual([
    { id: "007", note: "a, b" },
    { id: "8", note: "" },
  ]);
});

test("an empty cell between tabs keeps its place", async () => {
  expect(await fields("a\tb\tc\n\t\t3\n1\t\t3\n")).toEqual([
    { a: "", b: "", c: "3" },
    { a: "1", b: "", c: "3" },
  ]);
});

test("a row is numbered by the line on which it starts", async () => {
  const table = await readTable(file('sep=,\r\nTitle\r\nid,note\r\n1,"two\r\nlines"\r\n\r\n2,x\r\n'));
  expect([table.headerLine, ...table.rows.map((row) => row.line)]).toEqual([3, 4, 7]);
});

test("a header that the caller recognises is found below a title of several cells", async () => {
  const isHeader = (keys) => keys.includes("task_id");
  expect(await fields("Export, May, final\nTask ID;n\n1;2\n", { isHeader })).toEqual([{ "Task ID": "1", n: "2" }]);
  expect(columnKey(" Task-ID ")).toBe("task_id");
});

test.each([
  ["id,n\n1,0,5\n2,0,7\n", "a.csv:2  Column 3 has a value but no header"],
  ['id,n\n1,2\n2,"open\n3,4\n', "a.csv:3  A quote in this row is never closed"],
  ["id,n,N\n1,2,3\n", 'a.csv:1  Two columns are named "N"'],
  ["\n\n", "a.csv  This file is empty"],
])("%j is refused at its line", async (content, message) => {
  await expect(readTable(file(content))).rejects.toThrow(message);
});

test("quoted cells come back unchanged under any delimiter", async () => {
  const cell = fc.string({ unit: fc.constantFrom("a", "é", ",", ";", "\t", '"', "\n", " ") }).map((text) => `x${text}`);
  const rows = fc.array(fc.record({ id: cell, note: cell }), { minLength: 1, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(rows, fc.constantFrom(",", ";", "\t"), async (records, delimiter) => {
      const line = (cells) => cells.map((text) => `"${text.replaceAll('"', '""')}"`).join(delimiter);
      const content = [["id", "note"], ...records.map(Object.values)].map(line).join("\r\n");
      expect(await fields(content, { isHeader: (keys) => keys.includes("id") })).toEqual(records);
    }),
  );
});

test("cells are read as booleans and numbers, unless digits would be lost", async () => {
  const cells = ["TRUE", "yes", "", "007", "12345678901234567890", "0,5", "1.234,5", "1,250,000", "−1e3", "１２"];
  const expected = [true, "yes", undefined, "007", "12345678901234567890", 0.5, 1234.5, 1250000, -1000, 12];
  expect(await values(cells)).toEqual(expected);
  expect(["Yes", "0", "FALSCH", "maybe"].map(booleanIn)).toEqual([true, false, false, undefined]);
});

test("the rest of a column settles what 1,234 means", async () => {
  expect(await values(["1,234", "0,5"])).toEqual([1.234, 0.5]);
  expect(await values(["1,234", "0.5"])).toEqual([1234, 0.5]);
  expect(await values(["1.234"])).toEqual([1.234]);
});

test("a number that could be read two ways is an error naming its line", async () => {
  await expect(values(["2", "1,234"])).rejects.toThrow('a.csv:3  "1,234" in column "n" could be 1.234 or 1234');
  await expect(values(["1.234"], ";")).rejects.toThrow("a.csv:2");
});

test("JSON lines keep their line numbers, and Python's NaN is null", async () => {
  expect(await readJsonLines(file('\ufeff{"a":"\\"NaN"}\r\n\r\n{"a":NaN,"b":"NaN"}', "a.jsonl"))).toEqual([
    { line: 1, value: { a: '"NaN' } },
    { line: 3, value: { a: null, b: "NaN" } },
  ]);
  await expect(readJsonLines(file('{}\n{"a":', "a.jsonl"))).rejects.toThrow("a.jsonl:2:6  Invalid JSON: it ends");
  expect(await readJsonLines(file("[\n{}\n]", "a.jsonl"))).toEqual([{ line: 2, value: {} }]);
  await expect(readJsonLines(file('{\n"a": 1\n}', "a.jsonl"))).rejects.toThrow("name the file .json");
});
