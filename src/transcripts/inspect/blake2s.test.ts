import { hash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { blake2s } from "./blake2s.js";

test("a full digest is OpenSSL's", () => {
  fc.assert(
    fc.property(fc.string({ unit: "grapheme", maxLength: 80, size: "max" }), (text) => {
      expect(blake2s(text, 32)).toBe(hash("blake2s256", text));
    }),
  );
});

test.each([
  [0, "64550d6ffe2c0a01a14aba1eade0200c"],
  [64, "d3e01950b1787af9170c6edbc49d5a22"],
  [65, "f1d15f963d0cbf04d34aedcace71cd9b"],
])("a 16-byte digest of %i letters is that of Python's hashlib", (length, digest) => {
  expect(blake2s("a".repeat(length), 16)).toBe(digest);
});
