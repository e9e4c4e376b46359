import fc from "fast-check";
import { test } from "vitest";
import { keyOf, keyOfTexts } from "./hash.js";

test("a list of texts has the same key by the quick way", () => {
  fc.assert(fc.property(fc.array(fc.string({ unit: "binary" })), (texts) => keyOfTexts(texts) === keyOf(texts)));
});
