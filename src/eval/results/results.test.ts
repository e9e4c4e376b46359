import { expect, test } from "vitest";
import { atLeast, mean, passAt, stderr } from "../index.js";
import { reducerNamed } from "./reducers.js";
import { ScoreBoard } from "./score-board.js";

/** Each row is one sample's values, epoch by epoch. */
function tally(rows, { epochs = rows[0].length, reducer, metrics } = {}) {
  const info = { name: "s", params: {}, metrics: [mean()] };
  const board = new ScoreBoard([{ key: "s", info }], {
    epochs,
    metrics,
    reducers: reducer && [reducer].flat().map(reducerNamed),
  });
  const scoresOf = (values) => values.map((value) => (value === undefined ? {} : { s: { value } }));
  const reduced = rows.map((values, id) => board.add({ id, metadata: {} }, scoresOf(values))[0]?.score.value);
  const warnings = [];
  return { reduced, scores: board.scores((message) => warnings.push(message)), warnings };
}

test.each([
  ["mean", ["C", "P", false, null], 0.5],
  ["median", [1, 9, 2, 4], 3],
  ["mode", ["I", "C", "C", "I"], "I"],
  ["max", ["I", "P", "N"], "P"],
  ["majority", ["C", "C", null, null], null],
  ["at_least_2", ["C", "C", null], 1],
  ["at_least_2", ["I", "I", null], 0],
  [atLeast(2, { value: 0.5 }), ["P", "C", "I"], 1],
  [passAt(2), ["C", "I", "I", "I"], 0.5],
  ["pass_at_2", ["C", null, null], null],
  ["mean", [{ a: 1 }, { a: 0, b: "C" }], { a: 0.5, b: 1 }],
  [(scores) => ({ value: scores.length }), ["x", null, undefined, "y"], 2],
])("%s of %j is %j", (reducer, values, value) => {
  expect(tally([values], { reducer })).toMatchObject({ reduced: [value], warnings: [] });
});

test("an epoch that errored does not fail at_least", () => {
  expect(tally([["C", "I"]], { epochs: 3, reducer: "at_least_2" }).reduced).toEqual([null]);
});

test("unscored samples are counted apart, and errored ones are in neither count", () => {
  expect(tally([["C"], ["I"], [null], [undefined], [Number.NaN], []]).scores).toEqual([
    {
      name: "s",
      scorer: "s",
      params: {},
      scored_samples: 2,
      unscored_samples: 3,
      metrics: { mean: { name: "mean", value: 0.5, params: {} } },
    },
  ]);
});

test("with nothing scored there is an entry, and no metric", () => {
  const { scores } = tally([[null]], { metrics: [mean(), { name: "count", compute: ({ length }) => length }] });
  expect(scores.map(({ unscored_samples, metrics }) => [unscored_samples, metrics])).toEqual([[1, {}]]);
});

test("a value that stands for no number is unscored, with one warning", () => {
  const { scores, warnings } = tally([["C"], ["maybe"], [[1]], [1 / 0]], { reducer: ["mean", "mode", "max"] });
  expect(scores.map((each) => [each.reducer, each.unscored_samples, each.metrics.mean.value])).toEqual([
    ["mean", 3, 1],
    ["mode", 3, 1],
    ["max", 3, 1],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/3 samples .* "maybe" in sample 1/)]);
});

test("map values get an entry for each key, and a sample that lacks a key is unscored in it", () => {
  const { scores } = tally([[{ a: 1 }], [{ a: 0, b: true }], [null]]);
  expect(scores.map((each) => [each.name, each.scorer, each.unscored_samples, each.metrics.mean.value])).toEqual([
    ["a", "s", 1, 0.5],
    ["b", "s", 2, 1],
  ]);
});

test("a reducer or a metric that fails is reported, and the other figures stand", () => {
  const { scores, warnings } = tally(
    [
      [1, { a: 1 }],
      [1, 0],
    ],
    { metrics: [stderr({ cluster: "topic" }), mean()] },
  );
  expect(scores[0]).toMatchObject({ unscored_samples: 1, metrics: { mean: { value: 0.5 } } });
  expect(warnings).toEqual([expect.stringContaining("differ in shape"), expect.stringContaining('no "topic"')]);
});

test.each([
  ["mediam", /Did you mean "median"/],
  ["pass_at_0", /1 or more/],
  ["pass_at_3", /needs 3 epochs, not 2/],
  [{ name: "x" }, /A reducer is/],
])("the reducer %j is refused", (reducer, message) => {
  expect(() => tally([[1, 1]], { reducer })).toThrow(message);
});
