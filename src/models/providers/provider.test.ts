import { expect, test } from "vitest";
import { call, MODELS, served, WEATHER } from "../../../test/support/model-server-backend.js";
import { backendFor } from "./table.js";

async function sent(model, config, request = {}) {
  const server = await served();
  const { warnings } = await call(model, { config, ...request });
  return { ...server.requests[0], warnings };
}

const json_schema = { type: "object", properties: { ok: { type: "boolean" } }, required: ["ok"] };
const response_schema = { name: "verdict", json_schema };
const SAMPLING = { max_tokens: 50, temperature: 0, top_p: 0.9, stop_seqs: ["END"], seed: 7 };
const PENALTIES = { frequency_penalty: 0.1, presence_penalty: 0.2 };
const CHAT = { max_tokens: 50, temperature: 0, top_p: 0.9, stop: ["END"], seed: 7, ...PENALTIES };
const CHAT_FORMAT = { type: "json_schema", json_schema: { name: "verdict", schema: json_schema, strict: false } };
const thinking = (thinkingConfig) => ({ generationConfig: { thinkingConfig } });

test.each([
  ["openai/gpt-4o", { ...SAMPLING, ...PENALTIES, response_schema }, { ...CHAT, response_format: CHAT_FORMAT }],
  ["vllm/qwen", { ...SAMPLING, ...PENALTIES, top_k: 5 }, { ...CHAT, top_k: 5 }],
  [
    "ollama/qwen",
    { reasoning_effort: "low", response_schema },
    { reasoning_effort: "low", response_format: CHAT_FORMAT },
  ],
  ["openai-api/local/x", { verbosity: "low" }, { verbosity: "low" }],
  ["openrouter/a/b", { reasoning_effort: "high" }, { reasoning: { effort: "high" } }],
  ["openrouter/a/b", { reasoning_tokens: 2000 }, { reasoning: { max_tokens: 2000 } }],
  [
    "openai/gpt-5",
    {
      max_tokens: 50,
      reasoning_effort: "low",
      reasoning_summary: "auto",
      verbosity: "high",
      response_schema: { ...response_schema, strict: true },
    },
    {
      max_output_tokens: 50,
      reasoning: { effort: "low", summary: "auto" },
      text: { verbosity: "high", format: { name: "verdict", schema: json_schema, strict: true } },
      store: false,
      include: ["reasoning.encrypted_content"],
    },
  ],
  ["google/gemini-3-flash-preview", { reasoning_effort: "minimal" }, thinking({ thinkingLevel: "minimal" })],
  ["anthropic/claude-opus-4-7", { reasoning_effort: "xhigh" }, { output_config: { effort: "xhigh" } }],
  ["anthropic/claude-opus-4-6", { reasoning_tokens: 2000 }, { thinking: { budget_tokens: 2000 } }],
  ["openai/code-name", { reasoning_effort: "high" }, { reasoning: { effort: "high" } }],
  [
    "anthropic/claude-sonnet-4-5",
    { max_tokens: 50, temperature: 0, top_k: 5, stop_seqs: ["END"], response_schema },
    {
      max_tokens: 50,
      temperature: 0,
      top_k: 5,
      stop_sequences: ["END"],
      output_config: { format: { schema: json_schema } },
    },
  ],
  ["anthropic/claude-sonnet-4-5", {}, { max_tokens: 32_000 }],
  ["anthropic/claude-3-5-haiku-latest", {}, { max_tokens: 4096 }],
  [
    "anthropic/claude-sonnet-4-20250514",
    { reasoning_effort: "high" },
    { max_tokens: 48_000, thinking: { type: "enabled", budget_tokens: 16_000 } },
  ],
  [
    "anthropic/claude-opus-4-1",
    { reasoning_effort: "max" },
    { max_tokens: 32_000, thinking: { type: "enabled", budget_tokens: 24_000 } },
  ],
  [
    "anthropic/claude-haiku-4-5",
    { reasoning_tokens: 2000, max_tokens: 3000 },
    { max_tokens: 3000, thinking: { budget_tokens: 2000 } },
  ],
  [
    "anthropic/claude-opus-4-6",
    { reasoning_effort: "medium" },
    { thinking: { type: "adaptive" }, output_config: { effort: "medium" } },
  ],
  ["anthropic/claude-opus-4-6", { reasoning_effort: "none" }, { thinking: { type: "disabled" } }],
  [
    "google/gemini-3-pro-preview",
    { ...SAMPLING, ...PENALTIES, top_k: 5, response_schema },
    {
      generationConfig: {
        ...{ maxOutputTokens: 50, temperature: 0, topP: 0.9, topK: 5, stopSequences: ["END"], seed: 7 },
        ...{ frequencyPenalty: 0.1, presencePenalty: 0.2, responseSchema: json_schema },
      },
      safetySettings: expect.arrayContaining([{ category: "HARM_CATEGORY_HARASSMENT", threshold: "BLOCK_NONE" }]),
    },
  ],
  [
    "google/gemini-3-pro-preview",
    { reasoning_effort: "low" },
    thinking({ thinkingLevel: "low", includeThoughts: true }),
  ],
  ["google/gemini-2.5-flash", { reasoning_effort: "max" }, thinking({ thinkingBudget: 24_576 })],
  ["google/gemini-2.5-flash", { reasoning_effort: "none" }, thinking({ thinkingBudget: 0, includeThoughts: false })],
  [
    "google/gemini-2.5-pro",
    { reasoning_tokens: 500, reasoning_summary: "none" },
    thinking({ thinkingBudget: 500, includeThoughts: false }),
  ],
  [
    "google/gemini-2.5-pro",
    { temperature: 1, extra_body: { generationConfig: { candidateCount: 1 } } },
    { generationConfig: { temperature: 1, candidateCount: 1 } },
  ],
])("%s maps %j", async (model, config, body) => {
  expect(await sent(model, config)).toMatchObject({ body, warnings: [] });
});

test.each(MODELS)("%s sends extra fields and headers", async (model) => {
  const config = { extra_body: { user_tag: "a" }, extra_headers: { "X-Team": "evals" } };
  expect(await sent(model, config)).toMatchObject({ body: { user_tag: "a" }, headers: { "x-team": "evals" } });
});

test.each([
  ["openai/gpt-4o", { tool_choice: { function: { name: "weather" } }, parallel_tool_calls: false }],
  ["openai/gpt-5", { tool_choice: { name: "weather" }, parallel_tool_calls: false, tools: [{ strict: false }] }],
  ["openai-api/local/x", { tool_choice: { function: { name: "weather" } }, parallel_tool_calls: false }],
  ["anthropic/claude-sonnet-4-5", { tool_choice: { type: "tool", name: "weather", disable_parallel_tool_use: true } }],
  [
    "google/gemini-2.5-pro",
    { toolConfig: { functionCallingConfig: { mode: "ANY", allowedFunctionNames: ["weather"] } } },
  ],
])("%s can be made to call one tool", async (model, body) => {
  const request = { tools: [WEATHER], tool_choice: { name: "weather" } };
  expect((await sent(model, { parallel_tool_calls: false }, request)).body).toMatchObject(body);
});

test.each(MODELS)("%s gets no tool settings when there are no tools", async (model) => {
  expect(JSON.stringify((await sent(model, { parallel_tool_calls: false })).body)).not.toMatch(/tool/i);
});

test.each([
  ["anthropic/claude-sonnet-4-5", { name: "weather" }],
  ["anthropic/claude-opus-4-6", "any"],
])("%s is offered a forced tool while it thinks", async (model, tool_choice) => {
  const { body, warnings } = await sent(model, { reasoning_effort: "low" }, { tools: [WEATHER], tool_choice });
  expect(body).toMatchObject({ tool_choice: { type: "auto" }, tools: [{ name: "weather" }] });
  expect(warnings).toEqual([expect.stringContaining("cannot be forced")]);
});

test.each([
  ["openai/gpt-5", { temperature: 0 }, "temperature is not supported for reasoning models."],
  ["openai/gpt-5", { stop_seqs: ["x"] }, "stop_seqs is not supported."],
  ["anthropic/claude-sonnet-4-5", { seed: 1 }, "seed is not supported."],
  ["ollama/qwen", { top_k: 1 }, "top_k is not supported."],
  ["google/gemini-3-pro-preview", { reasoning_effort: "max" }, 'reasoning_effort "max" was sent as "high".'],
])("%s warns of %j", async (model, config, warning) => {
  expect((await sent(model, config)).warnings).toEqual([warning]);
});

test.each([
  ["openai/gpt-5", { reasoning_tokens: 2000 }, "openai/gpt-5 cannot honour reasoning_tokens"],
  ["openai/gpt-4o", { reasoning_summary: "auto" }, "cannot honour reasoning_summary"],
  ["anthropic/claude-3-5-haiku-latest", { reasoning_effort: "low" }, "cannot honour reasoning_effort"],
  ["anthropic/claude-opus-4-7", { reasoning_tokens: 2000 }, "Set reasoning_effort instead"],
  ["anthropic/claude-sonnet-5", { reasoning_tokens: 2000 }, "Set reasoning_effort instead"],
  ["anthropic/claude-sonnet-4-5", { reasoning_tokens: 100 }, "at least 1024"],
  ["anthropic/claude-sonnet-4-5", { reasoning_effort: "high", max_tokens: 4000 }, "budget of 16000"],
  ["google/gemini-2.5-pro", { verbosity: "low" }, "cannot honour verbosity"],
  ["openrouter/a/b", { reasoning_effort: "low", reasoning_tokens: 2000 }, "not both"],
])("%s refuses %j before any call", async (model, config, message) => {
  await served();
  expect(() => backendFor(model).check(config)).toThrow(message);
});

test.each([
  ["anthropic/claude-sonnet-4-5", 2],
  ["openrouter/anthropic/claude-sonnet-4.5", 2],
  ["openrouter/openai/gpt-5", 0],
  ["openai/gpt-4o", 0],
])("%s gets %i cache breakpoints", async (model, count) => {
  const marked = (text) => ({ type: "text", text, cache_breakpoint: true });
  const messages = [
    { role: "system", content: [marked("Rules")] },
    { role: "user", content: [marked("Transcript"), { type: "text", text: "Question" }] },
  ];
  const { body, prompt } = await sent(model, {}, { messages });
  const marks = JSON.stringify(body).match(/"(Rules|Transcript)","cache_control":\{"type":"ephemeral"\}/g) ?? [];
  expect(marks).toHaveLength(count);
  expect(prompt).toBe("Rules\nTranscript\nQuestion");
});

test.each([
  ["google/gemini-3-pro-preview", "minimal", thinking({ thinkingLevel: "low" })],
  ["google/gemini-3.7-flash", "minimal", thinking({ thinkingLevel: "low" })],
  ["google/gemini-2.5-pro", "none", thinking(expect.not.objectContaining({ thinkingBudget: 0 }))],
  ["anthropic/claude-opus-4-6", "xhigh", { output_config: { effort: "high" } }],
  ["ollama/qwen", "minimal", { reasoning_effort: "low" }],
  ["ollama/qwen", "xhigh", { reasoning_effort: "high" }],
])("%s is not sent the effort %s, which it rejects", async (model, reasoning_effort, body) => {
  expect(await sent(model, { reasoning_effort })).toMatchObject({ body, warnings: [expect.any(String)] });
});

test.each([
  ["gpt-5-mini", [undefined, 9]],
  ["openai/o3", [undefined, 9]],
  ["gpt-35-turbo", [9, undefined]],
  ["gpt-oss-20b", [9, undefined]],
])("%s on a compatible server gets max_tokens and max_completion_tokens of %j", async (model, limits) => {
  const { body } = await sent(`openai-api/local/${model}`, { max_tokens: 9 });
  expect([body.max_tokens, body.max_completion_tokens]).toEqual(limits);
});

test("Gemini is told in words of a format that it rejects", async () => {
  const properties = { format: { type: "string", format: "uri" }, at: { type: "string", format: "date-time" } };
  const parameters = { type: "object", properties };
  const config = { response_schema: { name: "a", json_schema: parameters } };
  const { body } = await sent("google/gemini-2.5-pro", config, { tools: [{ ...WEATHER, parameters }] });
  const told = { ...properties, format: { type: "string", description: "(format: uri)" } };
  expect(body.tools[0].functionDeclarations[0].parameters.properties).toEqual(told);
  expect(body.generationConfig.responseSchema.properties).toEqual(told);
});

test.each([
  ["anthropic/claude-sonnet-4-5", /^[a-zA-Z0-9_-]+$/],
  ["openai/gpt-4o", /^.{1,40}$/],
  ["openai/gpt-5", /^.{1,64}$/],
])("%s gets another vendor's tool calls under distinct ids that match %s", async (model, pattern) => {
  const messages = ["functions.weather:0", "x".repeat(70), "same", "same", ""].flatMap((id) => [
    { role: "assistant", content: "", tool_calls: [{ id, function: "weather", arguments: {} }] },
    { role: "tool", tool_call_id: id, content: "Cold" },
  ]);
  const { body } = await sent(model, {}, { messages: [{ role: "user", content: "Hi" }, ...messages] });
  const ids = [...JSON.stringify(body).matchAll(/"(?:\w+_)?id":"(.*?)"/g)].map(([, id]) => id);
  const distinct = [...new Set(ids)];
  expect(distinct).toEqual(Array(5).fill(expect.stringMatching(pattern)));
  expect(ids).toEqual(distinct.flatMap((id) => [id, id]));
});

test.each(MODELS)("%s gets no half of a character", async (model) => {
  const messages = [{ role: "user", content: "😀 \ud83d \\ud83d \\\ude00" }];
  expect((await sent(model, {}, { messages })).prompt).toBe("😀 \ufffd \\ud83d \\\ufffd");
});

test("OpenRouter's model arguments go in the body", async () => {
  const routing = { models: ["c/d"], provider: { order: ["x"] }, transforms: [] };
  const server = await served();
  await call(backendFor("openrouter/a/b", { args: { ...routing, reasoning_enabled: false } }));
  expect(server.requests[0].body).toMatchObject({ model: "a/b", ...routing, reasoning: { enabled: false } });
});

test("concurrent calls of one backend each send their own extra fields", async () => {
  await served(({ body }) => body.tag ?? "none");
  const backend = backendFor("vllm/qwen");
  const replies = await Promise.all(
    [{ tag: "a" }, undefined, { tag: "b" }].map((extra_body) => call(backend, { config: { extra_body } })),
  );
  expect(replies.map(({ output }) => output.completion)).toEqual(["a", "none", "b"]);
});
