import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { messageText } from "../../src/core/message.js";
import { inquest, ROOT } from "../support/cli.js";
import { folder } from "../support/folders.js";
import { python } from "../support/python.js";
import { DIFFERENCES, LISTS, SUITES } from "./scoring-suites.js";

/** What scoring.py takes from Inspect's log, from the log that the CLI writes. An unscored value is null. */
async function throughInquest(suite) {
  const file = join(ROOT, "test/integration/scoring-task.mjs");
  const flags = ["--task-config", "args.json", "--log-format", "json", "--json"];
  const { json } = await inquest(folder({ "args.json": JSON.stringify({ suite }) }), ["eval", file, ...flags]);
  expect(json.tasks[0]).toMatchObject({ status: "success" });
  const log = JSON.parse(readFileSync(json.tasks[0].log, "utf8"));
  const samples = log.samples.map(({ id, output, messages, events }) => ({
    id,
    completion: output.completion,
    messages: messages.map((message) => ({ role: message.role, text: messageText(message) })),
    scores: events.flatMap(({ event, score, data }) => (event === "score" ? score : data?.unscored ? data : [])),
  }));
  const reductions = log.reductions.map((reduced) =>
    suite.samples.map(({ id }) => reduced.samples.find(({ sample_id }) => sample_id === id)?.value ?? null),
  );
  return { samples, reductions, results: log.results.scores };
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
    ours = await throughInquest(suite);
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
  const ours = await throughInquest(LISTS);
  // A log leaves out what is unscored, where Inspect writes a list of NaN.
  const written = inspect.lists.reductions.map((row) => row.map((list) => (list.includes(null) ? null : list)));
  expect(rounded(ours.reductions)).toEqual(rounded(written));
  expect(inspect.lists.results[0]).toMatchObject({ scored_samples: 1, metrics: { mean: { value: 0 } } });
  expect(ours.results[0]).toMatchObject({ scored_samples: 0, unscored_samples: 1 });
});

test.each(Object.entries(DIFFERENCES))("unlike in Inspect, %s", async (name, [suite, theirs, ours]) => {
  expect(inspect[name].reductions).toEqual([[theirs]]);
  expect((await throughInquest(suite)).reductions).toEqual([[ours]]);
});
