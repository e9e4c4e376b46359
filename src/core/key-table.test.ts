import { expect, test } from "vitest";
import { keyOf } from "./hash.js";
import { KeyTable } from "./key-table.js";

test("a table keeps the latest values of every key as it grows", () => {
  const table = new KeyTable(2);
  const keys = ["0".repeat(32), ...Array.from({ length: 5000 }, (_, index) => keyOf(index))];
  expect(keys.every((key) => table.set(key, [0, 0]))).toBe(true);
  expect(keys.some((key, index) => table.set(key, [index, 2 ** 40]))).toBe(false);
  expect(keys.map((key) => [...table.get(key)])).toEqual(keys.map((_, index) => [index, 2 ** 40]));
  expect(table.get(keyOf("absent"))).toBeUndefined();
});

test("a key ignores the order of fields, but not of a list", () => {
  expect(keyOf({ a: 1, b: { c: 2, d: 3 } })).toBe(keyOf({ b: { d: 3, c: 2 }, a: 1 }));
  expect(keyOf([1, 2])).not.toBe(keyOf([2, 1]));
});
