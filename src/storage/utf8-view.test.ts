import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { withUtf8 } from "./utf8-view.js";

// Five code units repeat, so the blocks end at each place in turn, and once inside the pair.
const TEXT = `{"${"a🙂\ufeff日".repeat(40_000)}`;
const little = Buffer.from(`\ufeff${TEXT}`, "utf16le");
const path = (content) => join(folder({ a: content }), "a");

test.each([
  ["little", little],
  ["big", Buffer.from(little).swap16()],
])("any range of a %s-endian UTF-16 file is that of its UTF-8 form", async (_order, content) => {
  const expected = Buffer.from(TEXT);
  await withUtf8(path(content), async (file) => {
    expect((await file.read(0, file.size)).equals(expected)).toBe(true);
    const place = fc.nat(expected.length + 10);
    const property = fc.asyncProperty(place, place, async (offset, length) => {
      expect((await file.read(offset, length)).equals(expected.subarray(offset, offset + length))).toBe(true);
    });
    await fc.assert(property, { numRuns: 20 });
  });
});

test("half a character at the end is left for its writer, and one in the middle is refused", async () => {
  const text = (content) =>
    withUtf8(path(Buffer.from(content, "utf16le")), async (file) => String(await file.read(0, 9)));
  expect(await text("\ufeffab\ud83d")).toBe("ab");
  await expect(text("\ufeffa\ud83db")).rejects.toThrow("UTF-16 that is cut off or damaged");
});
