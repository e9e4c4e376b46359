import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "./lenient-json.js";

test("bare NaN and Infinity become numbers", () => {
  expect(parseJson('{"a":NaN,"b":[Infinity, -Infinity]}')).toEqual({ a: Number.NaN, b: [Infinity, -Infinity] });
  expect(parseJson("NaN")).toBeNaN();
});

test("text that looks like a constant is left alone, whatever is escaped around it", () => {
  const text = fc.string({ unit: fc.constantFrom('"', "\\", "NaN", "-Infinity", ":", ",", " ") });
  fc.assert(
    fc.property(text, text, (name, value) => {
      expect(parseJson(`[${JSON.stringify({ [name]: value })},NaN]`)).toEqual([{ [name]: value }, Number.NaN]);
    }),
  );
});

test.each(["{NaN:1}", "[1NaN]", "[1Infinity]", "[NaN", "[nan]", '["open, NaN]', ""])("%j stays invalid", (text) => {
  expect(() => parseJson(text)).toThrow(SyntaxError);
});
