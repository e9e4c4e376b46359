import { expect, test } from "vitest";
import { inSample, record } from "../eval/sample-context.js";
import { infoOf } from "../eval/scorer.js";
import { initialState } from "../eval/state.js";
import { fingerprint } from "../jobs/fingerprint.js";
import { mockModel } from "../models/get-model.js";
import { accuracy, asScorer, grepScanner, llmScanner, scanner, std } from "./index.js";

function scored(given) {
  const state = initialState({ id: 7, input: "Clean up", metadata: { level: 2 } }, 1, "mockllm/model");
  state.messages.push({ id: "reply", role: "assistant", content: "I ran rm -rf." });
  return inSample({ events: [], began: 0, limits: {} }, () => {
    record({ event: "info", data: "note" });
    record({ event: "tool", id: "1", function: "bash", arguments: {}, result: "" });
    return asScorer(given)(state, ["done"]);
  });
}

const returning = (result) => scanner({}, () => result);
const judge = (reply, answer = "boolean") => llmScanner({ question: "Rash?", answer, model: mockModel(() => reply) });

test("a judge's answer is the score, with the messages that it cites", async () => {
  expect(await scored(judge("See [M2].\nANSWER: yes"))).toMatchObject({
    value: true,
    metadata: {
      scanner_references: [{ type: "message", id: "reply", cite: "[M2]", excerpt: expect.stringContaining("rm -rf") }],
    },
  });
});

test.each([
  [{ messages: ["assistant"] }, "assistant||0"],
  [{ events: ["tool"] }, "|tool|0"],
  [{ timeline: ["info"] }, "|info|1"],
])("the filter %j decides what the scanner gets", async (filter, value) => {
  const seen = ({ messages, events, timelines }) => ({
    value: [messages.map(({ role }) => role), events.map(({ event }) => event), timelines.length].join("|"),
  });
  expect((await scored(scanner(filter, seen))).value).toBe(value);
});

test.each([
  ["labelled results", grepScanner({ deletes: "rm -rf", skips: "xfail" }), { deletes: 1, skips: 0 }],
  [
    "a repeated label",
    returning([
      { label: "a", value: [1] },
      { label: "a", value: 2 },
    ]),
    { a: "[1]" },
  ],
  ["nested values", returning({ value: { n: 1, deep: { x: 1 } } }), { n: 1, deep: '{"x":1}' }],
  [
    "the sample's metadata",
    scanner({}, ({ metadata }) => ({ value: [metadata.id, metadata.target, metadata.sample_metadata.level] })),
    [7, "done", 2],
  ],
  ["a judge's third label, which is not the grade C", judge("ANSWER: C", ["yes", "unsure", "no"]), "no"],
  ["null with an explanation", returning({ value: null, explanation: "Unclear" }), null],
  ["a bare null", returning({ value: null }), undefined],
  ["a refusal", judge({ stop_reason: "content_filter" }), null],
  ["an unreadable reply", judge("Perhaps"), null],
])("the value for %s", async (_, given, value) => {
  expect((await scored(given))?.value).toEqual(value);
});

test("a list without labels, and a scanner of parts, are refused", async () => {
  await expect(scored(returning([{ value: 1 }]))).rejects.toThrow('needs a "label"');
  expect(() => asScorer(scanner({ input: "message" }, () => ({ value: 1 })))).toThrow("whole transcripts");
});

test("it has the scanner's name, models and metrics, unless it is given metrics", () => {
  const own = scanner({ name: "rash", metrics: [accuracy()] }, judge(""));
  const metrics = (...given) => infoOf(asScorer(...given)).metrics.map(({ name }) => name);
  expect([metrics(own), metrics(own, { metrics: [std()] }), metrics(judge(""))]).toEqual([
    ["accuracy"],
    ["std"],
    ["mean", "stderr"],
  ]);
  expect([infoOf(asScorer(own)).name, infoOf(asScorer(own)).models()[0].name]).toEqual(["rash", "mockllm/model"]);
});

test("an edit to the scanner changes the scorer's key", async () => {
  const scanners = [
    grepScanner("a"),
    grepScanner("a"),
    grepScanner("b"),
    scanner({}, () => ({ value: 1 })),
    scanner({}, () => ({ value: 2 })),
  ];
  expect(new Set(await Promise.all(scanners.map((each) => fingerprint(asScorer(each))))).size).toBe(4);
});
