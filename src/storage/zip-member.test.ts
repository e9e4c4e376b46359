import { buffer } from "node:stream/consumers";
import { crc32, deflateRawSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readStored, unpack, unpackChunks } from "./zip-member.js";

const CONTENT = Buffer.from("first ".repeat(50) + "second ".repeat(50));
/** A frame for each word's run, from Python's zstandard. */
const TWO_FRAMES = Buffer.from(
  "28b52ffd602c006d000030666972737420010023514b1128b52ffd605e00750000387365636f6e6420010054528b11",
  "hex",
);
const memberOf = (method, content = CONTENT) => ({ name: "m.json", method, size: content.length, crc: crc32(content) });

describe.each([
  ["at once", unpack],
  ["in chunks", (member, stored) => buffer(unpackChunks(member, stored))],
])("unpacking %s", (_how, open) => {
  describe.each([
    ["stored", 0, CONTENT],
    ["deflate", 8, deflateRawSync(CONTENT)],
    ["multi-frame zstd", 93, TWO_FRAMES],
  ])("%s", (_name, method, stored) => {
    test("gives the content", async () => {
      expect(await open(memberOf(method), stored)).toEqual(CONTENT);
    });

    test("refuses input that is cut off anywhere", async () => {
      for (let length = 0; length < stored.length; length++) {
        await expect(open(memberOf(method), stored.subarray(0, length))).rejects.toThrow("m.json is damaged");
      }
    });

    test("never gives other content for a changed byte", async () => {
      await fc.assert(
        fc.asyncProperty(fc.nat(stored.length - 1), fc.nat(255), async (at, byte) => {
          const outcome = await open(memberOf(method), Buffer.from(stored).fill(byte, at, at + 1)).catch(String);
          expect(outcome).toEqual(Buffer.isBuffer(outcome) ? CONTENT : expect.stringContaining("m.json is damaged"));
        }),
      );
    });
  });
});

test("a member that states more than 2 GiB is refused before it is unpacked", async () => {
  await expect(unpack({ ...memberOf(93), size: 2 ** 31 }, TWO_FRAMES)).rejects.toThrow("reads up to 2 GiB");
});

test("a large zstd member is put together from its pieces", async () => {
  const repeated = (bytes) => Buffer.concat(Array(14_000).fill(bytes));
  const content = repeated(CONTENT);
  expect((await unpack(memberOf(93, content), repeated(TWO_FRAMES))).equals(content)).toBe(true);
});

test("another compression method is refused by number", async () => {
  await expect(readStored({}, memberOf(14))).rejects.toThrow("m.json uses ZIP compression method 14");
});
