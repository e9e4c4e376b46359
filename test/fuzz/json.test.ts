import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "../../src/core/lenient-json.js";
import { edited, INHERITED, isPolluted, oneOf, runs, soup, unless } from "../support/fuzz.js";

const TRICKY = ['"', "\\", "NaN", "-Infinity", "{", "]", ":", ",", "\n", "é", ...INHERITED];
const { value: values } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    oneOf(Number.NaN, Infinity, -Infinity, null, true, 0, -1.5, 1e300),
    soup(TRICKY, 3),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.array(fc.tuple(soup(TRICKY, 2), tie("value")), { maxLength: 3 }).map(Object.fromEntries),
  ),
}));

/** As Python's `json.dumps` writes it. */
function dumps(value) {
  if (typeof value === "number") return String(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(dumps).join(", ")}]`;
  return `{${Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${dumps(item)}`)}}`;
}

test("what Python writes is read back, and a key is only a key", () => {
  fc.assert(fc.property(values, (value) => dumps(parseJson(dumps(value))) === dumps(value) && !isPolluted()));
});

test("a mangled document is read only if it is JSON with null for each constant", () => {
  const property = fc.property(edited(values.map(dumps), [...TRICKY, "-", "1", "e", " "]), (text) => {
    const strict = text.replace(/"(?:\\.|[^"\\])*"|(NaN|-?Infinity)/gs, (token, bare) => (bare ? "null" : token));
    const [ours, expected] = [() => parseJson(text), () => JSON.parse(strict)].map((read) => unless(SyntaxError, read));
    const finite = (_, item) => (typeof item === "number" && !Number.isFinite(item) ? null : item);
    expect(JSON.stringify(ours, finite)).toBe(JSON.stringify(expected));
  });
  fc.assert(property, runs(3));
});

test("no part of a document passes for the whole", () => {
  fc.assert(
    fc.property(values, fc.nat(), (value, place) => {
      const text = dumps([Number.NaN, value]);
      expect(() => parseJson(text.slice(0, place % text.length))).toThrow(SyntaxError);
    }),
  );
});
