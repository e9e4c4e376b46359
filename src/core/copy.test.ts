import fc from "fast-check";
import { expect, test } from "vitest";
import { copyOf } from "./copy.js";

const objectsIn = (value) =>
  typeof value === "object" && value !== null ? [value, ...Object.values(value).flatMap(objectsIn)] : [];

test("a copy equals a structured clone, and shares no object with its original", () => {
  const key = fc.constantFrom("a", "b", "0", "__proto__");
  const values = fc.anything({ key, withDate: true, withMap: true, withSet: true, withNullPrototype: true });
  fc.assert(
    fc.property(values, (value) => {
      const [copy, originals] = [copyOf(value), new Set(objectsIn(value))];
      expect(copy).toEqual(structuredClone(value));
      expect(objectsIn(copy).filter((each) => originals.has(each))).toEqual([]);
    }),
    { seed: 1, numRuns: 300 },
  );
});
