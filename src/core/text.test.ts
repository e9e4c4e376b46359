import { expect, test } from "vitest";
import { suggest } from "./suggest.js";
import { shorten } from "./text.js";

test.each([
  ["abcd", "abcd"],
  ["abcde", "abc…"],
  ["ab😀e", "ab…"],
])("%s in four characters is %s", (text, short) => {
  expect(shorten(text, 4)).toBe(short);
});

test.each([
  ["max_tokens", 'Did you mean "maxTokens"?'],
  ["modle", 'Did you mean "model"?'],
  ["colour", "Use one of: model, maxTokens."],
])("the unknown name %s gets: %s", (name, advice) => {
  expect(suggest(name, ["model", "maxTokens"])).toBe(advice);
});
