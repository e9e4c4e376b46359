import { truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { readDocument } from "./document.js";
import { LimitedStream } from "./limited-stream.js";
import { readLines } from "./lines.js";
import { readJsonLines, readTable } from "./table.js";
import { pastLimit } from "./text-limits.js";

const file = (name, content) => join(folder({ [name]: content }), name);
const nested = (depth, inner = "") => "[".repeat(depth) + inner + "]".repeat(depth);
const many = (count, item) => Array(count).fill(item).join();

test("JSON may nest 256 levels, and brackets in its strings do not count", () => {
  expect(pastLimit(nested(256, JSON.stringify(`\\"${"[".repeat(300)}\\`)))).toBeUndefined();
  expect(pastLimit(`[${many(300, "{}")}]`)).toBeUndefined();
  expect(pastLimit(nested(257))).toMatchObject({ offset: 256 });
  expect(pastLimit(`[${"0,".repeat(1e7)}0]`).problem).toContain("limit of 10,000,000 values");
});

test.each(["a.yaml", "a.json"])("%s may nest 256 levels", async (name) => {
  expect(JSON.stringify((await readDocument(file(name, nested(256)))).value)).toBe(nested(256));
});

test.each([
  ["brackets in YAML", readDocument, "a.yaml", nested(1e6), "limit of 256 levels"],
  ["dashes in YAML", readDocument, "a.yaml", "- ".repeat(1e5), "limit of 256 levels"],
  ["brackets in JSON", readDocument, "a.json", nested(1e6), "limit of 256 levels"],
  ["depth by alias", readDocument, "a.yaml", `- &a ${nested(200)}\n- ${nested(200, "*a")}`, "limit of 256 levels"],
  ["a long text by alias", readDocument, "a.yaml", `- &a ${"x".repeat(1e5)}\n- [${many(3000, "*a")}]`, "256 MB"],
  [
    "a long list by alias",
    readDocument,
    "a.yaml",
    `- &a [${many(999, 1)}]\n- [${many(3000, "*a")}]`,
    "2,000,000 values",
  ],
  ["brackets in a line", readJsonLines, "a.jsonl", `{}\n${nested(1e6)}`, /a\.jsonl:2:257 .* limit of 256 levels/],
  ["columns", readTable, "a.csv", `id\nx${",".repeat(30_000)}`, /a\.csv:\d .* limit of 20,000 columns/],
])("too much is refused by its limit: %s", async (_what, read, name, content, message) => {
  await expect(read(file(name, content))).rejects.toThrow(message);
});

test.each([
  [readDocument, 32],
  [readTable, 256],
  [readJsonLines, 256],
])("%o refuses a file over %d MB unread", async (read, megabytes) => {
  const path = file("a", "");
  truncateSync(path, megabytes * 2 ** 20 + 1);
  await expect(read(path)).rejects.toThrow(`over the limit of ${megabytes} MB`);
});

test("a line that is too long is dropped, and the lines after it keep their places", async () => {
  const lines = [];
  const path = file("a", `a\n${"b".repeat(600_000)}\ncc\ndddd`);
  for await (const { bytes, offset, tooLong } of readLines(path, 0, undefined, { longest: 3 }))
    lines.push([offset, tooLong ?? String(bytes)]);
  expect(lines).toEqual([
    [0, "a"],
    [2, true],
    [600_003, "cc"],
    [600_006, true],
  ]);
});

test("an array may be of any length, but an item that never ends is given up", async () => {
  const megabyte = Buffer.alloc(1 << 20, "x");
  async function* chunks() {
    yield Buffer.from('["');
    for (let item = 0; item < 300; item++) yield* [megabyte, Buffer.from('","')];
    for (;;) yield megabyte;
  }
  let count = 0;
  const read = async () => {
    for await (const _item of new LimitedStream(chunks(), () => new Error("too long")).items()) count++;
  };
  await expect(read()).rejects.toThrow("too long");
  expect(count).toBe(300);
});
