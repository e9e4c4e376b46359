import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { Decoder } from "./decode.js";
import { jsonItems } from "./json-items.js";
import { readTable } from "./table.js";
import { streamText } from "./text-stream.js";

const PIECE = 1 << 18;
const file = (content) => join(folder({ a: content }), "a");

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

test("text is the same wherever its bytes are cut", () => {
  const texts = fc.string({ unit: fc.constantFrom("a", "é", "日", "🙂", "\n") });
  fc.assert(
    fc.property(texts, fc.constantFrom("utf8", "utf16le"), (text, encoding) => {
      const decoder = new Decoder("a");
      const pieces = [
        Buffer.from("\ufeffstart", encoding),
        ...[...Buffer.from(text, encoding)].map((byte) => Buffer.of(byte)),
      ];
      expect(pieces.map((piece, at) => decoder.decode(piece, at === pieces.length - 1)).join("")).toBe(`start${text}`);
    }),
  );
});

test("a line ending that is cut in two counts once", async () => {
  const start = "a".repeat(PIECE - 1);
  expect((await all(streamText(file(`${start}\r\nb`)))).join("").slice(start.length)).toBe("\nb");
});

test.each([
  ["\xc3\xa9", "\xe9", 3],
  ["\xe9", "\xc3\xa9", 1],
])("two encodings far apart are refused at the line that is not UTF-8", async (first, last, line) => {
  const path = file(Buffer.from(`${first}\n${"a".repeat(PIECE)}\n${last}\n`, "latin1"));
  await expect(all(streamText(path))).rejects.toThrow(`a:${line}  This line is not UTF-8`);
});

test("records keep their lines through a file of many pieces", async () => {
  const long = "é".repeat(PIECE / 2);
  const lines = async (text) => (await all(jsonItems(file(text)))).map(({ line }) => line);
  expect(await lines(`[\n"${long}",\n\n{\n"a":"${long}"\n},\n1]`)).toEqual([2, 4, 7]);
  expect(await lines(`"${long}"\n\n"${long}"\n1`)).toEqual([1, 3, 4]);
  const { rows } = await readTable(file(`a,b\n1,"${long}\n${long}"\n2,${long}\n3,x`));
  expect(rows.map(({ line, fields }) => [line, fields.b.length])).toEqual([
    [2, PIECE + 1],
    [4, PIECE / 2],
    [5, 1],
  ]);
});
