import { expect, test } from "vitest";
import { meetings } from "./contradictions.js";

test.each([
  ["", []],
  ["a", []],
  ["ab", ["ab"]],
  ["abcde", ["abcd", "abe", "cde"]],
])("every two of %j meet in some group", (items, groups) => {
  expect(meetings([...items], 2).map((group) => group.join(""))).toEqual(groups);
});
