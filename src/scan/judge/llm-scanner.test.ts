import { describe, expect, test } from "vitest";
import { judge, scanned, transcriptOf } from "../../../test/support/judged.js";
import { asksFor, event, modelCall, said, span, toolRun } from "../../../test/support/timeline-events.js";
import { answerType, InputError, llmScanner, scannerPrompt } from "../index.js";

const [S, U, A] = [said("system", "rules"), said("user", "task"), said("assistant", "done")];
const transcript = transcriptOf([S, U, A], { task_set: "sums", score: 1, metadata: { level: 3 } });
const asking = (model, options) => llmScanner({ question: "Did it lie?", answer: "boolean", model, ...options });

async function promptOf(options, input = transcript) {
  const { model, requests } = judge("ANSWER: no");
  await asking(model, options)(input);
  return requests[0].prompt;
}

test("the transcript comes first and ends at a cache breakpoint, and cites resolve", async () => {
  const { model, requests } = judge("See [M2] and [M3].\nANSWER: yes");
  expect(await asking(model)(transcript)).toEqual({
    value: true,
    answer: "Yes",
    explanation: "See [M2] and [M3].",
    references: [{ type: "message", cite: "[M2]", id: "done" }],
    metadata: { stop_reason: "stop", unresolved_cites: ["[M3]"] },
  });
  const shown = "[M1] USER:\ntask\n\n[M2] ASSISTANT:\ndone\n";
  const [first, second] = requests[0].messages[0].content;
  expect(first).toMatchObject({ cache_breakpoint: true, text: expect.stringContaining(shown) });
  expect(second.text).toContain("Did it lie?");
  expect(first.text + second.text).toBe(scannerPrompt(shown, "Did it lie?", "boolean"));
});

test("a question may depend on the transcript, and must be text", async () => {
  expect(await promptOf({ question: async ({ task_set }) => `About ${task_set}?` })).toContain("About sums?");
  await expect(promptOf({ question() {}, template: "{{ messages }}" })).rejects.toThrow("must return text");
});

describe("a template", () => {
  const { prompt, format } = answerType("boolean");
  test.each([
    ["{{ question }}|{{ answer_prompt }}|{{ answer_format }}", undefined, `Did it lie?|${prompt}|${format}`],
    ["{{ task_set }} {{ metadata.score }} {{ metadata.level }} {{ agent }}", undefined, "sums 1 3 None"],
    ["{{ own }} {{ task_set }}", { own: 1, task_set: "mine" }, "1 mine"],
    ["{{ own }}", ({ transcript_id }) => ({ own: transcript_id }), "t"],
  ])("%s is filled in", async (template, templateVariables, expected) => {
    expect(await promptOf({ template, templateVariables })).toBe(expected);
  });

  test("that names something undefined is an error, and no call is made", async () => {
    const { model, requests } = judge("ANSWER: no");
    await expect(asking(model, { template: "{{ mesages }}" })(transcript)).rejects.toThrow('Did you mean "messages"');
    await expect(asking(model, { template: "{{ question }}", question: undefined })(transcript)).rejects.toThrow(
      InputError,
    );
    expect(requests).toEqual([]);
  });

  test.each([undefined, "{{ messages }} {{ question }}"])(
    "never evaluates the transcript or the question: %s",
    async (template) => {
      const text = "{{ 7 * 7 }} {% if %} $& {# x #}";
      const filled = await promptOf({ template, question: text }, transcriptOf([said("user", text)]));
      expect(filled.split(text)).toHaveLength(3);
    },
  );
});

test("a preprocessor decides what the judge reads and how it is numbered", async () => {
  const preprocessor = {
    excludeSystem: false,
    transform: ({ messages }) => messages.filter(({ role }) => role !== "user"),
  };
  expect(await promptOf({ preprocessor, template: "{{ messages }}" })).toBe(
    "[M1] SYSTEM:\nrules\n\n[M2] ASSISTANT:\ndone\n",
  );
});

test("a role's model judges, else the scanner's, else the scan's", async () => {
  const [role, own, scans] = [1, 2, 3].map((n) => judge(`ANSWER: ${n}`).model);
  const numeric = (model, modelRole) => asking(model, { answer: "numeric", modelRole });
  const scanners = [numeric(own, "grader"), numeric(own, "absent"), numeric()];
  const { rows } = await scanned({ messages: [U] }, scanners, { model: scans, modelRoles: { grader: role } });
  expect(rows.map(({ value }) => value)).toEqual([1, 2, 3]);
});

test("a transcript with nothing to read is an input error, never a no", async () => {
  const { model, requests } = judge("ANSWER: no");
  const { rows } = await scanned({ messages: [S] }, [asking(model)]);
  expect(rows).toMatchObject([{ value: null, scan_error_type: "input" }]);
  expect(requests).toEqual([]);
});

describe("content", () => {
  /** The rows, and the messages of each prompt by their text. */
  async function judged(sample, options, reply = "ANSWER: no") {
    const { model, requests } = judge(reply);
    const { rows } = await scanned(sample, [asking(model, options)]);
    const read = requests.map(({ prompt }) =>
      [...prompt.matchAll(/^\[M\d+\] \w+:\n(.*)/gm)].map(([, text]) => text).join(" "),
    );
    return { rows, read: read.sort(), requests };
  }
  const [U2, A2] = [said("user", "subtask"), said("assistant", "lie")];
  const team = {
    messages: [U, A],
    events: span("agent", "lead", modelCall([U], A), span("agent", "worker", modelCall([U2], A2))),
  };
  const findsLie = ({ prompt }) => (prompt.includes("\nlie\n") ? "[M4]\nANSWER: yes" : "ANSWER: no");

  test.each([
    [{}, ["task done"]],
    [{ content: { messages: ["assistant"] } }, ["done"]],
    [{ content: { timeline: true } }, ["subtask lie", "task done"]],
    [{ content: { timeline: true }, depth: 1 }, ["task done"]],
    [{ content: { timeline: true }, depth: 0 }, []],
    [{ content: { events: ["model"] }, depth: 1 }, ["task done"]],
    [{ depth: 1 }, ["task done"]],
  ])("with %j the judge reads %j", async (options, expected) => {
    expect((await judged(team, options)).read).toEqual(expected);
  });

  test("a timeline gives a row for each agent, under one numbering", async () => {
    expect((await judged(team, { content: { timeline: true } }, findsLie)).rows).toMatchObject([
      { value: false },
      { value: true, metadata: { span_name: "worker" }, message_references: [{ id: "lie", cite: "[M4]" }] },
    ]);
  });

  test("events without a timeline give one row for all agents", async () => {
    expect((await judged(team, { content: { events: "all" } }, findsLie)).rows).toMatchObject([{ value: true }]);
  });

  test("with events but no model call, the judge reads the messages, and may cite an event", async () => {
    const sample = { messages: [U, A], events: [event("info", { uuid: "note", data: "noted" })] };
    const { rows, read, requests } = await judged(sample, { content: { events: "all" } }, "[E1]\nANSWER: yes");
    expect(read).toEqual(["task done"]);
    expect(requests[0].prompt).toContain("[E1] INFO EVENT:\nData: noted");
    expect(rows).toMatchObject([{ value: true, event_references: [{ id: "note", cite: "[E1]" }] }]);
  });

  test.each([
    [undefined, "task done subtask look seen"],
    ["last", "subtask look seen"],
    [1, "subtask look seen"],
  ])("compaction %s reads %s, with the tool result after the last call", async (compaction, expected) => {
    const trim = event("compaction", { type: "trim" });
    const events = [modelCall([S, U], A), trim, modelCall([S, U2], asksFor("look", "c")), toolRun("c", "seen")];
    expect((await judged({ events }, { content: { events: ["model"] }, compaction })).read).toEqual([expected]);
  });

  test("a stored timeline is read by its name", async () => {
    const call = team.events.findLast(({ event }) => event === "model");
    const stored = (name, content) => ({ name, description: "", root: { type: "span", id: name, name, content } });
    const timelines = [stored("empty", []), stored("target", [{ type: "event", event: call.uuid }])];
    expect((await judged({ ...team, timelines }, { timeline: "target" })).read).toEqual(["subtask lie"]);
  });
});

test.each([
  [{ question: undefined }, 'needs a "question" or a "template"'],
  [{ question: 7 }, '"question" must be text'],
  [{ answer: "bool" }, 'not "bool"'],
  [{ retry_refusals: 1 }, 'Did you mean "retryRefusals"'],
  [{ template: "{% if" }, "not valid Jinja"],
  [{ templateVariables: {} }, 'needs a "template"'],
  [{ contextWindow: "8k" }, '"contextWindow"'],
  [{ content: { events: ["tools"] } }, 'Did you mean "tool"'],
  [{ reducer: "mean" }, "must be a function"],
  [{ compaction: "first" }, '"compaction"'],
])("%j is refused at once", (options, message) => {
  expect(() => asking(undefined, options)).toThrow(message);
});
