import { expect, test } from "vitest";
import { call, failureOf, served, WEATHER } from "../../../test/support/model-server-backend.js";

// How llama-cpp-python's server differs from OpenAI's.
const MODEL = "openai-api/local/small";

test.each([MODEL, "vllm/small", "ollama/small"])("%s gets each turn's content as a string", async (model) => {
  const server = await served();
  const messages = [
    { role: "user", content: ["Look.", "Is it cold?"].map((text) => ({ type: "text", text })) },
    { role: "assistant", content: "", tool_calls: [{ id: "c1", function: "weather", arguments: {} }] },
    { role: "tool", tool_call_id: "c1", content: "Cold" },
  ];
  await call(model, { messages, tools: [WEATHER] });
  expect(server.requests[0].body.messages.map(({ content }) => content)).toEqual(["Look.\nIs it cold?", "", "Cold"]);
});

const failed = (status, message, code = null) => ({ status, body: { error: { message, code } } });
const invalid = (place, input) =>
  failed(
    500,
    `1 validation error:\n  {'type': 'odd', 'loc': ('body', ${place}), 'msg': "Not 'so'", 'input': '${input}'}`,
  );

test.each([
  [invalid("'response_format', 'type'", "json_schema"), "permanent", "response_format.type: Not 'so'."],
  [invalid("'messages', 0, 'content'", "insufficient credits"), "request", "messages.0.content: Not 'so'."],
  [{ status: 401, body: { detail: "Invalid API key" } }, "permanent", "Check LOCAL_API_KEY"],
  [failed(400, "It takes 512 tokens.", "context_length_exceeded"), "context", "512"],
])("%j is a %s error", async (reply, kind, words) => {
  await served(reply);
  expect(await failureOf(MODEL)).toMatchObject({ kind, message: expect.stringContaining(words) });
});

test.each([
  ['{"city": "Os', 8, "max_tokens"],
  ['{"city": "Os', 7, "tool_calls"],
  ['{"city": "Oslo"}', 8, "tool_calls"],
])("a forced call of %s in %i tokens out of 8 stops at %s", async (text, output, reason) => {
  await served({ toolCalls: [{ name: "weather", arguments: text }], usage: { input: 5, output } });
  const reply = await call(MODEL, { tools: [WEATHER], tool_choice: { name: "weather" }, config: { max_tokens: 8 } });
  expect(reply.output.choices[0].stop_reason).toBe(reason);
});

test("a server that ignores a demand for some tool gives a plain reply", async () => {
  await served("It is cold.");
  const [choice] = (await call(MODEL, { tools: [WEATHER], tool_choice: "any" })).output.choices;
  expect([choice.stop_reason, choice.message.tool_calls]).toEqual(["stop", undefined]);
});

test("a call that also comes as function_call is one call, beside log probabilities with no bytes", async () => {
  const called = { name: "weather", arguments: '{"city":"Oslo"}' };
  const message = { content: null, function_call: called, tool_calls: [{ id: "c1", function: called }] };
  const logprobs = { content: [{ token: "{", logprob: -1, bytes: null }] };
  await served({ status: 200, body: { choices: [{ message, logprobs, finish_reason: "tool_calls" }] } });
  const [choice] = (await call(MODEL, { tools: [WEATHER] })).output.choices;
  expect(choice.message.tool_calls).toMatchObject([{ function: "weather", arguments: { city: "Oslo" } }]);
});
