import fc from "fast-check";
import { expect, test } from "vitest";
import { headValues } from "./head-values.js";

test("wherever a document is cut, the fields before the cut are seen", () => {
  fc.assert(
    fc.property(fc.jsonValue(), fc.nat(), fc.constantFrom(0, 2), (rest, cut, indent) => {
      const json = JSON.stringify({ kind: "x", rest }, null, indent);
      const from = json.indexOf(",") + 1;
      const [first] = headValues("f", Buffer.from(json.slice(0, from + (cut % (json.length - from)))));
      expect(first).toMatchObject({ value: { kind: "x" }, cut: true });
    }),
  );
});
