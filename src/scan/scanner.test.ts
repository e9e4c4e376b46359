import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { scanned, transcriptOf } from "../../test/support/judged.js";
import { event, modelCall, said, toolRun } from "../../test/support/timeline-events.js";
import { grepScanner, loader, mean, RefusalError, scan, scanner } from "./index.js";

const messages = [said("system", "s"), said("user", "u"), said("assistant", "a1"), said("assistant", "a2")];
const events = [
  modelCall([messages[1]], messages[2], { uuid: "call" }),
  toolRun("c", "r", { uuid: "run" }),
  event("info", { uuid: "note" }),
];
const sample = { uuid: "t", messages, events };
const size = (input) => ({ value: Array.isArray(input) ? input.length : 1 });
const inputsOf = ({ rows }) => rows.map(({ input_type, input_ids }) => `${input_type} ${input_ids}`);

test.each([
  [{}, ["transcript t"]],
  [{ input: "message", messages: ["assistant"] }, ["message a1", "message a2"]],
  [{ input: "messages" }, ["messages s,u,a1,a2"]],
  [{ input: "messages", messages: ["tool"] }, []],
  [{ input: "event", events: ["tool", "info"] }, ["event run", "event note"]],
  [{ input: "events" }, ["events call,run,note"]],
  [{ input: "timeline" }, ["timeline Default"]],
  [{ input: "timelines", timeline: ["tool"] }, ["timelines Default"]],
])("%j scans %j", async (options, expected) => {
  const found = await scanned(sample, [scanner(options, size)]);
  expect(inputsOf(found)).toEqual(expected);
  expect(found.outcome.complete).toBe(true);
});

test("each scanner sees only what its filters name, whatever the others load or change", async () => {
  const sizes = ({ messages, events, timelines }) => ({
    value: [messages.splice(0).length, events.length, timelines.length],
  });
  const filters = [{}, { messages: ["user"] }, { events: ["info"] }, { messages: "all", timeline: ["tool"] }];
  const { rows } = await scanned(
    sample,
    filters.map((each) => scanner(each, sizes)),
  );
  expect(rows.map(({ value }) => value.join())).toEqual(["4,0,0", "1,0,0", "0,1,0", "4,1,1"]);
});

test("a scanner is a plain async function", async () => {
  await expect(scanner({ input: "messages" }, size)(messages)).resolves.toEqual({ value: 4 });
});

test.each([{ messages: ["assistant"] }, { name: "pairs", content: { messages: ["assistant"] } }])(
  "a loader with %j yields the inputs, and an empty list is passed over",
  async (options) => {
    const pieces = loader(options, async function* (transcript) {
      yield* [transcript.messages, [], transcript.messages[1], transcriptOf([])];
    });
    const found = await scanned(sample, [scanner({ loader: pieces }, size)]);
    expect(inputsOf(found)).toEqual(["messages a1,a2", "message a2", "transcript t"]);
  },
);

test("a loader that yields something else gives an error row, after the rows before it", async () => {
  const pieces = loader({}, ({ messages }) => [messages[0], "text"]);
  expect((await scanned(sample, [scanner({ loader: pieces }, size)])).rows).toMatchObject([
    { value: 1 },
    { value: null, scan_error: expect.stringContaining("A loader must yield") },
  ]);
});

test("a scanner that wraps another keeps its input, filters and loader", async () => {
  const each = scanner({ input: "message", messages: ["user"] }, size);
  const first = scanner({ loader: loader({}, ({ messages }) => [messages[0]]) }, size);
  const found = await scanned(sample, [scanner({ name: "a" }, each), scanner({ version: 2 }, first)]);
  expect(inputsOf(found)).toEqual(["message u", "message s"]);
});

test("name, version, metrics and every field of a result are stored", async () => {
  const result = { uuid: "id", answer: "A", explanation: "E", label: "L", type: "grade", metadata: { k: 1 } };
  const options = { input: "message", name: "long", version: 3, metrics: [mean()] };
  const { rows, outcome } = await scanned(sample, [scanner(options, ({ id }) => ({ ...result, value: id.length }))]);
  const { type, ...same } = result;
  expect(rows[0]).toMatchObject({ ...same, value: 1, value_type: type, scanner_key: "long", scanner_version: 3 });
  expect(outcome.scanners.long.metrics).toEqual({ L: { mean: 1.5 } });
});

test("a list of results gives a row each, with sets inside it flattened", async () => {
  const nested = () => [{ value: 1 }, { type: "resultset", value: [{ value: null }, { value: "3" }] }];
  const { rows } = await scanned(sample, [scanner({}, nested)]);
  expect(rows.map(({ value }) => value)).toEqual([1, null, "3"]);
  expect(new Set(rows.map(({ uuid }) => uuid)).size).toBe(3);
});

test("what is not a result, or would change as JSON, is the scanner's error", async () => {
  const returned = [
    ...[
      undefined,
      true,
      {},
      [7],
      { value: 1, explaination: "" },
      { value: 1, answer: 1 },
      { value: 1, type: "string" },
    ],
    ...[Number.NaN, [1 / 0], new Set([1]), 1n, Promise.resolve(1), new Error("x")].map((value) => ({ value })),
    { value: 1, metadata: { seen: new Map() } },
    { value: 1, references: ["a1"] },
  ];
  const { rows } = await scanned(
    sample,
    returned.map((each) => scanner({}, () => each)),
  );
  expect(rows.map(({ value, scan_error_type }) => [value, scan_error_type])).toEqual(
    returned.map(() => [null, "scanner"]),
  );
});

test("an error names its transcript and scanner, and says whether it was a refusal", async () => {
  const throws = (error) => scanner({}, () => Promise.reject(error));
  const { outcome } = await scanned(sample, { a: throws(new RefusalError("no")), b: throws(new Error("bug")) });
  const lines = readFileSync(join(outcome.location, "_errors.jsonl"), "utf8").trim().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { transcript_id: "t", scanner: "a", error: "no", refusal: true },
    {
      transcript_id: "t",
      scanner: "b",
      error: "bug",
      refusal: false,
      traceback: expect.stringContaining("scanner.test"),
    },
  ]);
});

test("a folder with no logs is an error that names it, not an empty database", async () => {
  const transcripts = folder({ "notes.txt": "nothing" });
  await expect(scan({ scanners: [grepScanner("x")], transcripts, scans: folder() })).rejects.toThrow(transcripts);
});

test.each([
  [() => scanner(size), "takes its options and then a function"],
  [() => scanner({ input: "mesage" }, size), 'Did you mean "message"'],
  [() => scanner({ messages: [] }, size), "non-empty list"],
  [() => scanner({ messages: ["asistant"] }, size), 'Did you mean "assistant"'],
  [() => scanner({ input: "message", events: "all" }, size), "has no effect"],
  [() => scanner({ input: "message" }, grepScanner("x")), 'takes the input "transcript"'],
  [() => scanner({ version: 1.5 }, size), "whole number"],
  [() => scanner({ metrics: [mean] }, size), "list of metrics"],
  [() => scanner({ loader: () => [] }, size), "made by loader()"],
  [() => scanner({ loader: loader({}, () => []), messages: "all" }, size), "a loader decides"],
  [() => loader({ messages: "all", content: { events: "all" } }, () => []), "not both"],
  [() => loader({ content: { message: "all" } }, () => []), 'Did you mean "messages"'],
])("a bad definition is refused: %#", (define, message) => {
  expect(define).toThrow(message);
});
