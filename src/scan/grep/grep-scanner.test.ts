import { expect, test } from "vitest";
import { citedIds, judge, scanned, transcriptOf } from "../../../test/support/judged.js";
import { event, modelCall, said, toolRun } from "../../../test/support/timeline-events.js";
import { grepScanner, InputError, llmScanner, scanner } from "../index.js";

const grep = (pattern, text, options) => grepScanner(pattern, options)(transcriptOf([said("user", text)]));
const [regex, words] = [{ regex: true }, { wordBoundary: true }];

test.each([
  ["error", "Error, errors, ERROR", {}, 3],
  ["error", "Error, errors, ERROR", { ignoreCase: false }, 1],
  [["a.c", "(x"], "a.c abc (x", {}, 2],
  ["échec", "ÉCHEC", {}, 1],
  ["οδος", "ΟΔΟΣ", {}, 1],
  ["error", "error errors my_error error.", words, 2],
  ["caf", "café cafe\u0301 caf", words, 1],
  ["кот", "кот котёнок", words, 1],
  ["c++", "c++ and c++x", words, 1],
  ["cat|dog", "cats hotdog cat dog", { ...regex, ...words }, 2],
  ["\\bна\\b", "на она", regex, 1],
  ["^\\w+$", "naïve", regex, 1],
  ["^[\\w-]+$", "naïve-ish", regex, 1],
  ["^[\\w-.]+$", "a-b.c", regex, 1],
  ["[\\w-~]", "{|}", regex, 0],
  ["[\\W_]", "é_!", regex, 2],
  ["[^\\W\\d]+", "été 42", regex, 1],
  ['a\\-\\"b]', 'a-"b]', regex, 1],
  ["[[\\]]", "[x]", regex, 2],
  ["x*", "ab xx", regex, 1],
])("%j in %j with %j matches %i times", async (pattern, text, options, count) => {
  expect((await grep(pattern, text, options)).value).toBe(count);
});

test("each match is a line with 50 characters a side, and each message is cited once", async () => {
  const result = await grep("hit", `${"a".repeat(60)}HIT\n${"b".repeat(60)}hit`);
  const lines = [`[M1]: ...${"a".repeat(50)}**HIT** ${"b".repeat(49)}...`, `[M1]: ...${"b".repeat(50)}**hit**`];
  expect(result.explanation).toBe(lines.join("\n"));
  expect(result.references).toHaveLength(1);
});

test("the count is whole when the explanation is capped", async () => {
  const { value, explanation } = await grep("x", "x".repeat(1500));
  expect([value, explanation.split("\n").at(-1)]).toEqual([1500, "... and 500 more"]);
});

test("labels give a result each, zeros included", async () => {
  expect(await grep({ bad: ["error", "fail"], good: "pass" }, "error fail")).toMatchObject([
    { label: "bad", value: 2 },
    { label: "good", value: 0, references: [] },
  ]);
});

test("content is searched wherever it is, and the labels of rendering never are", async () => {
  const transcript = transcriptOf(
    [
      said("user", "hit"),
      said("assistant", "a", {
        content: [
          { type: "reasoning", reasoning: "hit" },
          { type: "reasoning", reasoning: "hit", redacted: true },
          { type: "image", image: "hit" },
        ],
        tool_calls: [{ id: "hit", function: "hit", arguments: { deep: [{ text: 'hit "it"\nnow' }] } }],
      }),
      said("tool", "t", { content: "hit", error: { message: "hit" } }),
    ],
    { events: [toolRun("c", "fine")] },
  );
  expect((await grepScanner("hit")(transcript)).value).toBe(6);
  expect((await grepScanner('"it"\nnow')(transcript)).value).toBe(1);
  const labels = ["user", "assistant", "tool", "thinking", "arguments", "error", "event", "result", "image"];
  expect((await grepScanner(labels)(transcript)).value).toBe(0);
});

test("events are searched after messages, and cited by their place", async () => {
  const events = [
    event("span_begin", { id: "hit", name: "hit" }),
    modelCall([said("user", "hit")], undefined, { output: { completion: "hit", choices: [] } }),
    toolRun("c", [{ type: "text", text: "hit" }], { arguments: { a: "hit" }, error: { message: "hit" } }),
    event("error", { error: { message: "hit" } }),
    event("info", { data: { note: "hit" } }),
    event("logger", { message: { level: "info", message: "hit" } }),
    event("approval", { call: { function: "f", arguments: {} }, decision: "reject", explanation: "hit" }),
  ];
  const result = await grepScanner("hit")(transcriptOf([said("user", "hit")], { events }));
  expect(result.value).toBe(9);
  expect(result.references.map(({ cite }) => cite).join("")).toBe("[M1][E2][E3][E4][E5][E6][E7]");
  expect(citedIds(result).slice(1)).toEqual(events.slice(1).map(({ uuid }) => uuid));
});

test("system messages and events are searched when a filter names them, and else numbers are the judge's", async () => {
  const sample = { messages: [said("system", "hit s"), said("user", "hit u")], events: [toolRun("c", "hit")] };
  const { rows } = await scanned(sample, {
    plain: grepScanner("hit"),
    judged: llmScanner({ question: "Q", answer: "boolean", model: judge("[M1]\nANSWER: yes").model }),
    system: scanner({ messages: ["system"] }, grepScanner("hit")),
    all: scanner({ messages: "all", events: ["tool"] }, grepScanner("hit")),
  });
  expect(rows.map(({ value }) => value)).toEqual([1, true, 1, 3]);
  expect(rows[0].message_references).toEqual(rows[1].message_references);
  expect(rows[2].message_references).toMatchObject([{ id: "hit s" }]);
});

test.each([
  ...["", [], {}, { label: [] }, /x/, [7]].map((pattern) => [pattern, {}]),
  ...["(", "[a", "a\\", "(?P<n>a)", "\\Aa", "[[:alpha:]]", "[]a]"].map((pattern) => [pattern, regex]),
  ["a)(b", { ...regex, ...words }],
  ["a", { ignore_case: false }],
])("%o with %j is refused before any scan", (pattern, options) => {
  expect(() => grepScanner(pattern, options)).toThrow(InputError);
});

test("a stored excerpt is the text around the first match, or all of a short message", async () => {
  const content = `${"a".repeat(900)}HIT${"b".repeat(900)}hit`;
  const messages = [said("user", "long", { content }), said("assistant", "a hit")];
  const [row] = (await scanned({ messages }, { hits: grepScanner("hit") })).rows;
  expect(row.message_references.map(({ excerpt }) => excerpt)).toEqual([
    `USER:\n…${"a".repeat(150)}HIT${"b".repeat(339)}…`,
    "ASSISTANT:\na hit",
  ]);
});
