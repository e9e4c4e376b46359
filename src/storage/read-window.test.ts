import { appendFileSync, closeSync, openSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { ReadWindow } from "./read-window.js";

test("texts read in any order, while the file grows, are those that were written", () => {
  const step = fc.record({ length: fc.oneof(fc.nat(3000), fc.nat(60_000)), back: fc.oneof(fc.nat(2), fc.nat(40)) });
  const root = folder({});
  let files = 0;
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: "max" }), (steps) => {
      const descriptor = openSync(join(root, String(files++)), "a+");
      const window = new ReadWindow(descriptor);
      const written = [];
      let offset = 0;
      for (const { length, back } of steps) {
        const text = `${offset}é`.padEnd(length, "x");
        appendFileSync(descriptor, text);
        written.unshift({ text, offset });
        offset += Buffer.byteLength(text);
        const wanted = written[back % written.length];
        expect(window.text(wanted.offset, Buffer.byteLength(wanted.text)) === wanted.text).toBe(true);
      }
      closeSync(descriptor);
    }),
    { numRuns: 30 },
  );
});
