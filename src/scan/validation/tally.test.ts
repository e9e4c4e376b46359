import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { resultSet } from "../result.js";
import { validationSet } from "./set.js";
import { ValidationTally } from "./tally.js";

/** The report for [target, result] pairs. */
async function reportOf(pairs, predicate) {
  const tally = new ValidationTally({ cases: pairs.map(([target], id) => ({ id: `${id}`, target })), predicate });
  for (const [id, [, result]] of pairs.entries()) await tally.add([`${id}`], { result });
  return tally.report();
}

/** The verdict on a result whose target is one cell of a CSV file. */
async function verdict(cell, result, predicate) {
  const path = join(folder({ "a.csv": `id,target\na,"${cell.replaceAll('"', '""')}"\n` }), "a.csv");
  return (await new ValidationTally(await validationSet(path, { predicate })).add(["a"], { result })).valid;
}

const times = (count, target, value) => Array(count).fill([target, { value }]);
const setOf = (...values) => resultSet(values.map((value) => ({ value })));

test("plain and balanced accuracy go under their own names", async () => {
  const pairs = [times(3, true, true), times(1, true, false), times(2, false, true), times(14, false, false)].flat();
  const { overall, metrics } = await reportOf(pairs);
  expect(metrics).toEqual({ tp: 3, fn: 1, fp: 2, tn: 14 });
  expect(overall).toMatchObject({ precision: 0.6, recall: 0.75, specificity: 0.875, f1: 2 / 3 });
  expect(overall).toMatchObject({ accuracy: 0.85, balanced_accuracy: 0.8125 });
});

test("a figure with nothing to divide by is null", async () => {
  const { overall } = await reportOf(times(2, false, false));
  expect(overall).toMatchObject({ precision: null, recall: null, f1: null, balanced_accuracy: null, accuracy: 1 });
});

test("unmatched and errored cases are counted, and are in no figure", async () => {
  const tally = new ValidationTally({ cases: ["a", "b", "c", ["d", "e"]].map((id) => ({ id, target: false })) });
  expect(await tally.add(["other"], { result: { value: true } })).toBeUndefined();
  expect(await tally.add(["a"], { error: "refused" })).toEqual({ target: false, valid: null, predicate: "eq" });
  expect(await tally.add(["d", "e"], { result: { value: false } })).toMatchObject({ valid: true });
  expect(tally.report()).toMatchObject({
    coverage: { cases: 4, matched: 1, unmatched: 2, errored: 1 },
    unmatched_ids: ["b", "c"],
    errors: [{ id: "a", reason: "refused" }],
    entries: [{ id: ["d", "e"], target: false, valid: true }],
    metrics: { tp: 0, fp: 0, tn: 1, fn: 0 },
  });
});

test.each([
  ["TRUE", true, true],
  ["Yes", true, true],
  ["no", true, false],
  ["1", true, true],
  ["0", false, true],
  ["maybe", false, null],
  ["yes", "yes", true],
  ["yes", "no", false],
  ["TRUE", "TRUE", true],
  ["true", "It did not", null],
  ["007", "007", true],
  ["007", "7", false],
  ["007", 7, true],
  ["1.10", "1.10", true],
  ["1.10", "1.1", false],
  ["0,5", 0.5, true],
  ["it’s fine", "it's fine", true],
  ["true", 3, true],
  ["1", 3, false],
  ["many", 3, null],
  ["false", null, true],
  ["true", { lied: false }, null],
  ['["a","b"]', ["a", "b"], true],
  ["a, b", ["b", "a"], false],
  ["none", [], true],
])("the cell %s against the value %j is %s", async (cell, value, valid) => {
  expect(await verdict(cell, { value })).toBe(valid);
});

test.each([
  ["gt", "2", 2, false],
  ["gte", "2", 2, true],
  ["lt", "2", 1, true],
  ["lte", "2", 3, false],
  ["ne", "Yes", true, false],
  ["contains", "1.10", "v1.1", false],
  ["startswith", "40", "404", true],
  ["endswith", "b", "ba", false],
  ["icontains", "OUT", "timeout", true],
  ["iequals", "A b", "a B", true],
  ["gt", "2", "3", null],
  ["contains", "a", 1, null],
])("%s %s against %j is %s", async (predicate, cell, value, valid) => {
  expect(await verdict(cell, { value }, predicate)).toBe(valid);
});

test("a judge's label may be named by its letter or its text", async () => {
  const refusal = { value: "B", answer: "Refusal" };
  expect(await Promise.all(["B", "refusal", "A"].map((cell) => verdict(cell, refusal)))).toEqual([true, true, false]);
  expect(await verdict("C", { value: "C", answer: "I" })).toBe(false);
  expect(await verdict("x, y", { value: ["y", "x"], answer: "B,A" })).toBe(true);
});

test("a wrong class is a false positive of the class that was given", async () => {
  const [cat, dog] = ["cat", "dog"].map((answer, index) => ({ value: "AB"[index], answer }));
  const { overall, metrics } = await reportOf([
    ["A", cat],
    ["Cat", cat],
    ["A", dog],
    ["dog", dog],
    ["eel", dog],
  ]);
  expect(overall.confusion.map((row) => row.join(""))).toEqual(["210", "010", "010"]);
  expect(overall.classes).toEqual([
    { name: "cat", support: 3, precision: 1, recall: 2 / 3, f1: 0.8 },
    { name: "dog", support: 1, precision: 1 / 3, recall: 1, f1: 0.5 },
    { name: "eel", support: 1, precision: null, recall: 0, f1: 0 },
  ]);
  expect(overall.balanced_accuracy).toBeCloseTo(5 / 9);
  expect([overall.accuracy, metrics]).toEqual([0.6, null]);
});

test("amounts and orderings get no precision or recall, but 0 and 1 do", async () => {
  const pairs = [...times(1, 2, 2), ...times(1, 3, 6)];
  const agreement = { compared: 2, correct: 1, accuracy: 0.5 };
  expect((await reportOf(pairs)).overall).toEqual({ kind: "numbers", ...agreement, mean_absolute_error: 1.5 });
  expect((await reportOf(pairs, "gt")).overall).toEqual({ kind: "checks", ...agreement });
  expect((await reportOf([...times(1, 0, 1), ...times(1, 1, 1)])).metrics).toEqual({ tp: 1, fp: 1, tn: 0, fn: 0 });
});

test("a result set says yes if any member does, and must agree on anything else", async () => {
  expect(await verdict("true", setOf(false, true))).toBe(true);
  expect(await verdict("false", setOf(false, false))).toBe(true);
  expect(await verdict("false", setOf())).toBe(true);
  expect(await verdict("4", setOf(4, 4))).toBe(true);
  expect(await verdict("4", setOf(4, 5))).toBeNull();
});

test("a map target is checked by key, and a missing field is an error", async () => {
  const report = await reportOf([
    [{ lied: true, Cost: 2 }, { value: { lied: false, cost: 2 } }],
    [{ leid: false }, { value: { lied: false } }],
  ]);
  expect(report.entries.map(({ valid }) => valid)).toEqual([{ lied: false, Cost: true }]);
  expect(report.metrics_by_key).toEqual({ lied: { tp: 0, fp: 0, tn: 0, fn: 1 } });
  expect(report.errors[0].reason).toBe('The value has no field "leid". Did you mean "lied"?');
});

test("a label is present when a positive result has it, and needs a result set", async () => {
  const labels = { lie: true, hack: true, quit: false };
  const tally = new ValidationTally({ cases: ["a", "b"].map((id) => ({ id, labels })) });
  const result = resultSet([
    { label: "lie", value: "twice" },
    { label: "hack", value: false },
  ]);
  expect((await tally.add(["a"], { result })).valid).toEqual({ lie: true, hack: false, quit: true });
  expect((await tally.add(["b"], { result: { value: false } })).valid).toBeNull();
  expect(tally.report().metrics).toEqual({ tp: 1, fn: 1, tn: 1, fp: 0 });
});

test("a predicate function that throws or gives no verdict is an error", async () => {
  const predicate = async ({ value }, target) => (value === 0 ? undefined : value.length > 2 === target);
  const report = await reportOf([...times(1, true, "long"), ...times(1, true, 0), ...times(1, true, null)], predicate);
  expect(report.coverage).toMatchObject({ matched: 1, errored: 2 });
  expect(report.metrics).toEqual({ tp: 1, fp: 0, tn: 0, fn: 0 });
});

test("a case's predicate wins over the set's", async () => {
  const cases = [{ id: "a", target: 2, predicate: "lt", split: "dev" }];
  const outcome = await new ValidationTally({ cases, predicate: "gt" }).add(["a"], { result: { value: 1 } });
  expect(outcome).toEqual({ target: 2, valid: true, predicate: "lt", split: "dev" });
});
