import { expect, test } from "vitest";
import { mean, std, stderr } from "./metrics.js";
import { meanOf, medianOf, modeOf } from "./statistics.js";

const observed = (values, groups = []) => values.map((value, i) => ({ value, metadata: { g: groups[i] } }));

test.each([
  ["mean", mean(), [1, 2, 6], 3],
  ["std", std(), [1, 2, 6], Math.sqrt(7)],
  ["stderr", stderr(), [1, 2, 6], Math.sqrt(7 / 3)],
  ["stderr with a cluster each", stderr({ cluster: "g" }), [1, 2, 6], Math.sqrt(7 / 3), ["a", "b", "c"]],
  ["stderr with two clusters", stderr({ cluster: "g" }), [1, 1, 0, 0], 0.5, ["a", "a", "b", "b"]],
])("%s agrees with a hand calculation", (_, metric, values, expected, groups) => {
  expect(metric.compute(observed(values, groups))).toBeCloseTo(expected, 12);
});

test("the spread of one value is 0, as in Inspect", () => {
  expect([std(), stderr()].map((metric) => metric.compute(observed([1])))).toEqual([0, 0]);
});

test("a figure that is not defined is NaN, never zero", () => {
  expect([meanOf([]), medianOf([]), std().compute(observed([]))]).toEqual([NaN, NaN, NaN]);
  expect(() => stderr({ cluster: "g" }).compute(observed([1]))).toThrow('no "g"');
});

test("the mean loses no small value, the median sorts by size, and the mode prefers the first", () => {
  expect(meanOf([1e16, 1, -1e16, 1])).toBe(0.5);
  expect([medianOf([10, 9, 2]), medianOf([10, 9, 2, 1])]).toEqual([9, 5.5]);
  expect(modeOf(["c", "b", "a", "a", "b"])).toBe("b");
});
