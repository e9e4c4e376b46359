import fc from "fast-check";
import { expect, test } from "vitest";
import { keyOf, sha256 } from "./hash.js";
import { canonicalJson } from "./json.js";

test("a flat list has the same text by the quick way as inside another list", () => {
  const item = fc.oneof(fc.string({ unit: "binary" }), fc.double(), fc.constantFrom(null, undefined, true));
  fc.assert(fc.property(fc.array(item), (list) => `[${canonicalJson(list)}]` === canonicalJson([list])));
});

test("the order of keys does not change a key", () => {
  expect(keyOf(["x", { b: 1, a: 2 }])).toBe(sha256('["x",{"a":2,"b":1}]').slice(0, 32));
});
