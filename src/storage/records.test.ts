import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { recordBatches } from "./records.js";

test("any run of lines gives its records, whatever their lengths and wherever the reads end", async () => {
  const length = fc.oneof(fc.nat(20), fc.integer({ min: 32_760, max: 32_770 }), fc.nat(200_000));
  await fc.assert(
    fc.asyncProperty(fc.array(length, { maxLength: 8 }), fc.nat(2), fc.nat(2), async (lengths, before, after) => {
      const lines = lengths.map((count) => `"${"é".repeat(count)}"\n`);
      const path = join(folder({ "a.jsonl": lines.join("") }), "a.jsonl");
      const last = Math.max(0, lines.length - after);
      const offset = (count) => Buffer.byteLength(lines.slice(0, count).join(""));
      const found = [];
      for await (const batch of recordBatches(path, offset(before), offset(last))) found.push(...batch);
      expect(found.map((text) => text.length)).toEqual(lengths.slice(before, last));
    }),
    { numRuns: 40 },
  );
});
