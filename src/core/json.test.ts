import { expect, test } from "vitest";
import { definedOnly } from "./json.js";

test("a copy keeps every field that has a value, also one named __proto__", () => {
  const copy = definedOnly(JSON.parse('{"a":0,"b":null,"__proto__":{"c":1},"d":""}'));
  expect(JSON.stringify(copy)).toBe('{"a":0,"__proto__":{"c":1},"d":""}');
  expect(copy.c).toBeUndefined();
});
