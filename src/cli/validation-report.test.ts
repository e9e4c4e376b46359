import { expect, test } from "vitest";
import { ValidationTally } from "../scan/validation/tally.js";
import { validationLines } from "./validation-report.js";

async function lines(targets, outcomes) {
  const tally = new ValidationTally({ cases: Object.entries(targets).map(([id, target]) => ({ id, target })) });
  for (const [id, value] of Object.entries(outcomes)) {
    await tally.add([id], value instanceof Error ? { error: value.message } : { result: { value } });
  }
  return validationLines("ask", tally.report());
}

test("a yes-or-no report shows coverage, the matrix and the figures", async () => {
  const targets = { a: true, b: false, c: false, d: true, e: true };
  expect(await lines(targets, { a: true, b: true, c: false, d: new Error("no\n\x1b[2Jreply") })).toEqual([
    "Validation of ask: 5 cases, 3 matched, 1 unmatched, 1 errored",
    "  target \\ result  true  false",
    "  true                1      0",
    "  false               1      1",
    "  precision 0.500, recall 1.000, specificity 0.500, F1 0.667",
    "  accuracy 0.667 (2 of 3), balanced accuracy 0.750",
    "  Unmatched: e",
    "  Errored d: no [2Jreply",
  ]);
});

test("classes get a matrix with figures for each, under their key", async () => {
  const text = await lines({ a: { pet: "cat" }, b: { pet: "dog" } }, { a: { pet: "cat" }, b: { pet: "cat" } });
  expect(text.slice(1, 5)).toEqual([
    "  pet:",
    "    target \\ result  cat  dog  precision  recall     F1",
    "    cat                1    0      0.500   1.000  0.667",
    "    dog                1    0          -   0.000  0.000",
  ]);
});

test("with no match there is coverage and a hint, and no figure", async () => {
  const text = (await lines({ a: true }, {})).join("\n");
  expect(text).toMatch(/1 case, 0 matched, 1 unmatched, 0 errored.*No id matched/s);
  expect(text).not.toContain("accuracy");
});
