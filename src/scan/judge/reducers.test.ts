import { expect, test } from "vitest";
import { citedIds, judge } from "../../../test/support/judged.js";
import { InputError, ResultReducer } from "../index.js";

const resultsOf = (values) => values.map((value) => ({ value, answer: `said ${value}` }));

test.each([
  ["mean", [1, 2, "x", true, 6], 3, "3"],
  ["mean", ["x", "y"], "y", "said y"],
  ["median", [10, 1, 9, 2], 5.5, "5.5"],
  ["mode", [3, 1, 1, 3, 2], 3, "3"],
  ["max", [-3, -1, -2], -1, "-1"],
  ["min", [3, 1, 2], 1, "1"],
  ["any", [false, true, false], true, "Yes"],
  ["any", [false, false], false, "No"],
  ["union", [["b"], [], ["a", "b"]], ["b", "a"], "b, a"],
  ["union", [[], []], [], undefined],
  ["majority", ["A", "A", "B"], "A", "said A"],
  ["majority", ["A", "B", "A", "B", "C"], "B", "said B"],
  ["majority", ["1", "1", 1], "1", "said 1"],
  ["last", [1, 2], 2, "said 2"],
])("%s of %j is %j", async (name, values, value, answer) => {
  const reduced = await ResultReducer[name](resultsOf(values));
  expect([reduced.value, reduced.answer]).toEqual([value, answer]);
});

const cite = (id) => ({ type: "message", id });
const segments = [
  { value: 1, explanation: "one", metadata: { a: 1, b: 1, unresolved_cites: ["[M8]"] }, references: [cite("x")] },
  { value: 2 },
  {
    value: 3,
    explanation: "three",
    metadata: { b: 3, unresolved_cites: ["[M9]"] },
    references: [cite("y"), cite("x")],
  },
];

test.each(["mean", "median", "mode", "max", "min", "any", "union", "majority", "last"])(
  "%s keeps every segment's explanation, metadata and cites, and needs a result",
  async (name) => {
    expect(await ResultReducer[name](segments)).toMatchObject({
      explanation: "[Segment 1]\none\n\n[Segment 3]\nthree",
      metadata: { a: 1, b: 3, unresolved_cites: ["[M8]", "[M9]"] },
      references: [cite("x"), cite("y")],
    });
    await expect(ResultReducer[name]([])).rejects.toThrow(InputError);
  },
);

test("llm has its model combine the findings under the given prompt, and keeps their cites", async () => {
  const { model, requests } = judge("Both count.\nANSWER: one and three");
  const result = await ResultReducer.llm({ model, prompt: "Merge these." })(segments);
  expect(result).toMatchObject({ value: "one and three", explanation: "Both count." });
  expect(citedIds(result)).toEqual(["x", "y"]);
  expect(requests[0].prompt).toMatch(/^Merge these\..*one.*three/s);
});
