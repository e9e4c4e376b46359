import { beforeAll, describe, expect, test } from "vitest";
import { messageText } from "../../src/core/message.js";
import { accuracy, std, stderr } from "../../src/core/metrics.js";
import { reducerNamed } from "../../src/eval/results/reducers.js";
import { ScoreBoard } from "../../src/eval/results/score-board.js";
import { inSample } from "../../src/eval/sample-context.js";
import { infoOf, scorer } from "../../src/eval/scorer.js";
import { scorerNamed } from "../../src/eval/scorers/table.js";
import { chain } from "../../src/eval/solver.js";
import { solverNamed } from "../../src/eval/solvers/table.js";
import { initialState } from "../../src/eval/state.js";
import { generateTurns } from "../../src/eval/turn.js";
import { mockModel } from "../../src/models/get-model.js";
import { withScope } from "../../src/models/scope.js";
import { python } from "../support/python.js";
import { DIFFERENCES, LISTS, SUITES } from "./scoring-suites.js";

/** A suite as the parts of a task. */
function taskOf(suite) {
  const scripted = (name) =>
    mockModel(({ prompt, messages }) => {
      const { metadata } = suite.samples.find(({ id }) => id === Number(/<<(\d+)>>/.exec(prompt)[1]));
      return metadata[name][messages.filter(({ role }) => role === "assistant").length];
    }, name);
  const given = scorer({ name: "given" }, ({ metadata, epoch }) => ({ value: metadata.values[epoch - 1] }));
  return {
    dataset: suite.samples,
    solver: suite.solvers.map(([name, args]) => solverNamed(name, args)),
    scorer: suite.scorers.map(
      ([name, args]) => scorerNamed(name, args.model ? { ...args, model: args.model.map(scripted) } : args) ?? given,
    ),
    epochs: suite.epochs ?? 1,
    reducers: suite.reducers?.map(reducerNamed),
    metrics: suite.metrics?.map(([name, args]) => ({ accuracy, std, stderr })[name](args)),
    model: scripted("model"),
    roles: { grader: scripted("grader") },
  };
}

/** The only part that drives Inquest. It gives what scoring.py takes from Inspect's log. */
async function throughInquest(task) {
  const board = new ScoreBoard(
    task.scorer.map((each, index) => ({ key: `s${index}`, info: infoOf(each) })),
    task,
  );
  const score = (state) => Promise.all(task.scorer.map((each) => each(state, state.target)));
  const context = { events: [], began: 0, limits: {}, signal: new AbortController().signal, score };
  const [samples, reduced] = [[], []];
  for (const sample of task.dataset) {
    const epochs = [];
    for (let epoch = 1; epoch <= task.epochs; epoch++) {
      const state = initialState(sample, epoch, task.model.name);
      const scores = await withScope({ model: task.model, roles: task.roles }, async () => {
        await inSample(context, () => chain(task.solver)(state, generateTurns));
        return score(JSON.parse(JSON.stringify(state)));
      });
      const messages = state.messages.map((message) => ({ role: message.role, text: messageText(message) }));
      samples.push({ id: sample.id, completion: state.output.completion, messages, scores });
      epochs.push(Object.fromEntries(scores.map((each, index) => [`s${index}`, each])));
    }
    reduced.push(board.add(sample, epochs));
  }
  const reductions = reduced[0].map((_, index) => reduced.map((row) => row[index].score.value));
  return { samples, reductions, results: board.scores(() => {}) };
}

const rounded = (value) =>
  JSON.parse(JSON.stringify(value, (_key, each) => (typeof each === "number" ? Number(each.toFixed(12)) : each)));

let inspect;
beforeAll(async () => {
  const differing = Object.entries(DIFFERENCES).map(([name, [suite]]) => [name, suite]);
  inspect = await python("scoring", { ...SUITES, lists: LISTS, ...Object.fromEntries(differing) });
});

describe.each(Object.entries(SUITES))("%s", (name, suite) => {
  let ours;
  beforeAll(async () => {
    ours = await throughInquest(taskOf(suite));
  });

  test("each sample gets the score that Inspect gives it", () => {
    const rows = ({ samples }) =>
      samples.flatMap(({ id, completion, scores }) =>
        scores.map(({ value, answer, reason }, index) => {
          const [kind, args] = suite.scorers[index];
          // Inspect's answer is the number rounded to five digits; ours is the number as it was written.
          const words = { answer: args.numeric ? undefined : answer, reason: kind === "given" ? undefined : reason };
          return JSON.stringify({ kind, args, target: suite.samples[id - 1].target, completion, value, ...words });
        }),
      );
    const [found, expected] = [rows(ours), rows(inspect[name])];
    expect(found).toHaveLength(expected.length);
    expect(found.flatMap((row, index) => (row === expected[index] ? [] : `${row} ≠ ${expected[index]}`))).toEqual([]);
  });

  test("the conversations take the course that Inspect's do", () => {
    const shape = ({ samples }) =>
      samples.map(({ messages }) =>
        messages.map((each) => (suite.sameMessages || each.role === "assistant" ? each : each.role)),
      );
    expect(shape(ours)).toEqual(shape(inspect[name]));
  });

  test("the reduced scores and the metrics are Inspect's", () => {
    const figures = ({ results }) =>
      results.map(({ name, scorer, params, metrics, ...counts }) => ({
        ...counts,
        field: name === scorer ? undefined : name,
        params: Object.keys(params).sort(),
        metrics: Object.entries(metrics).filter(([, { value }]) => value !== null),
      }));
    expect(rounded(ours.reductions)).toEqual(rounded(inspect[name].reductions));
    expect(rounded(figures(ours))).toEqual(rounded(figures(inspect[name])));
  });
});

test("lists are reduced place by place as in Inspect, but count as unscored and not as 0", async () => {
  const ours = await throughInquest(taskOf(LISTS));
  expect(rounded(ours.reductions)).toEqual(rounded(inspect.lists.reductions));
  expect(inspect.lists.results[0]).toMatchObject({ scored_samples: 1, metrics: { mean: { value: 0 } } });
  expect(ours.results[0]).toMatchObject({ scored_samples: 0, unscored_samples: 1 });
});

test.each(Object.entries(DIFFERENCES))("unlike in Inspect, %s", async (name, [suite, theirs, ours]) => {
  expect(inspect[name].reductions).toEqual([[theirs]]);
  expect((await throughInquest(taskOf(suite))).reductions).toEqual([[ours]]);
});
