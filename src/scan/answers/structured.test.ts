import { expect, test } from "vitest";
import { citedIds, judge, toolReply } from "../../../test/support/judged.js";
import { said } from "../../../test/support/timeline-events.js";
import { answerStructured, generateAnswer, messagesAsStr, UnparsedAnswerError, z } from "../index.js";

const text = z.string().describe("Some text");
const Cause = z.object({ cause: text });
const ask = (schema, reply, options) =>
  generateAnswer("Q", answerStructured(schema), { model: judge(reply).model, ...options });

test("the tool is forced, and asks for an explanation before the fields", async () => {
  const { model, requests } = judge(toolReply({ explanation: "why", cause: "disk" }));
  const result = await generateAnswer("Q", answerStructured(Cause.strict()), { model });
  expect(result).toEqual({ value: { cause: "disk" }, explanation: "why", references: [] });
  expect(requests[0].tool_choice).toEqual({ name: "answer" });
  expect(requests[0].tools[0].parameters.required).toEqual(["explanation", "cause"]);
});

test.each([
  [
    z.object({ value: z.boolean().describe("d"), label: text, explanation: text, note: text }),
    { value: false, label: "L", explanation: "why", note: "n" },
  ],
  [
    z.object({
      lied: z.boolean().meta({ description: "d", alias: "value" }),
      kind: text.meta({ description: "d", alias: "label" }),
      reason: text.meta({ description: "d", alias: "explanation" }),
      note: text,
    }),
    { lied: false, kind: "L", reason: "why", note: "n" },
  ],
])("value, label and explanation are lifted by name or alias, and the rest is metadata: %#", async (schema, args) => {
  const expected = { value: false, label: "L", explanation: "why", metadata: { note: "n" }, references: [] };
  expect(await ask(schema, toolReply(args))).toEqual(expected);
});

test("a list is a result set, whose members cite from any of their strings", async () => {
  const [, extractRefs] = await messagesAsStr([said("user", "a"), said("user", "b")], { includeIds: true });
  const results = [
    { cause: "in [M2]", explanation: "see [M1]" },
    { cause: "x", explanation: "see [M9]" },
  ];
  const { type, value } = await ask(z.array(Cause), toolReply({ results }), { extractRefs });
  expect(type).toBe("resultset");
  expect(value.map(citedIds)).toEqual([["b", "a"], []]);
  expect(value[1].metadata).toEqual({ unresolved_cites: ["[M9]"] });
  expect(await ask(z.array(Cause), toolReply({ results: [] }))).toEqual({ type: "resultset", value: [] });
});

test("valueToFloat converts each member of a list", async () => {
  const results = ["a", "abc"].map((cause) => ({ cause, explanation: "" }));
  const set = await ask(z.array(Cause), toolReply({ results }), { valueToFloat: ({ cause }) => cause.length });
  expect(set.value.map(({ value }) => value)).toEqual([1, 3]);
});

test("a schema error goes back to the model as the result of its call", async () => {
  const { model, requests } = judge(toolReply({ cause: 7 }), toolReply({ cause: "disk", explanation: "why" }));
  expect((await generateAnswer("Q", answerStructured(Cause), { model })).value).toEqual({ cause: "disk" });
  const [, call, feedback] = requests[1].messages;
  expect(feedback).toMatchObject({ role: "tool", tool_call_id: call.tool_calls[0].id });
  expect(feedback.content).toMatch(/cause: .*expected string.*explanation: required/);
});

const good = toolReply({ cause: "disk", explanation: "why" });
test.each([
  ["prose", Cause, "It was the disk."],
  ["another tool", Cause, toolReply({ cause: "disk", explanation: "why" }, "other")],
  ["two answers", Cause, { tool_calls: [...good.tool_calls, ...good.tool_calls] }],
  ["a cut-off call", Cause, { ...good, stop_reason: "max_tokens" }],
  ["broken JSON", Cause.partial(), { tool_calls: [{ ...good.tool_calls[0], parse_error: "bad" }] }],
  ["a boolean as text", z.object({ value: z.boolean().describe("d") }), toolReply({ value: "false", explanation: "" })],
  ["no list", z.array(Cause), toolReply({})],
])("%s is an error, not an empty answer", async (_, schema, reply) => {
  await expect(ask(schema, reply)).rejects.toThrow(UnparsedAnswerError);
});

test("a model that cannot call tools may write the arguments", async () => {
  expect((await ask(Cause, '```json\n{"cause": "disk", "explanation": "why"}\n```')).value).toEqual({ cause: "disk" });
});

test.each([
  [undefined, 3],
  [1, 1],
  [5, 5],
])("maxAttempts %s makes %i calls to the named tool", async (maxAttempts, calls) => {
  const { model, requests } = judge("no call");
  const answer = answerStructured(Cause, { maxAttempts, answerTool: "report" });
  await expect(generateAnswer("Q", answer, { model })).rejects.toThrow("does not call the report tool");
  expect(requests.map(({ tools }) => tools[0].name)).toEqual(Array(calls).fill("report"));
});

test("the prompts are templates over the tool's name", () => {
  const options = { answerTool: "t", answerPrompt: "Use {{ answer_tool }}", answerFormat: "Call {{ answer_tool }}" };
  expect(answerStructured(Cause, options)).toMatchObject({ prompt: "Use t", format: "Call t" });
});

test.each([
  [z.object({ a: z.string(), b: z.array(z.object({ c: z.number() })).describe("d") }), {}, "description of a, b.c"],
  [z.string(), {}, "takes z.object"],
  [z.object({ when: z.date().describe("d") }), {}, "that JSON can express"],
  [Cause, { maxAttempts: 0 }, "maxAttempts"],
  [Cause, { answerTool: "my tool" }, "answerTool"],
  [Cause, { answerPrompt: "{{ tool }}" }, "tool"],
])("a bad schema or option is refused at once: %#", (schema, options, message) => {
  expect(() => answerStructured(schema, options)).toThrow(message);
});
