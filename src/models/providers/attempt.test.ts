import { describe, expect, test } from "vitest";
import { call, failureOf, MODELS, served, WEATHER } from "../../../test/support/model-server-backend.js";

const user = (content) => ({ role: "user", content });
const PIXEL = "iVBORw0KGgo=";

describe.each(MODELS)("%s", (model) => {
  test("sends a conversation and returns the text", async () => {
    const server = await served("Paris.");
    const messages = [user("Hi"), { role: "assistant", content: "Hello." }, user("Capital of France?")];
    const { output, warnings } = await call(model, { messages, config: { system_message: "Be brief." } });
    expect(server.requests[0].messages).toEqual([
      { role: "system", text: "Be brief." },
      { role: "user", text: "Hi" },
      { role: "assistant", text: "Hello." },
      { role: "user", text: "Capital of France?" },
    ]);
    expect(output).toMatchObject({ completion: "Paris.", choices: [{ stop_reason: "stop" }] });
    expect(output.model).toBe(model.split("/").at(-1));
    expect(warnings).toEqual([]);
  });

  test("counts cached tokens apart from other input", async () => {
    await served({ text: "x", usage: { input: 100, cached: 60, output: 7 } });
    const usage = { input_tokens: 40, input_tokens_cache_read: 60, output_tokens: 7, total_tokens: 107 };
    expect((await call(model)).output.usage).toEqual(usage);
  });

  test("a tool call, its result and its error make the round trip through JSON", async () => {
    const toolCalls = ["Oslo", "Atlantis"].map((city) => ({ name: "weather", arguments: { city } }));
    const server = await served(({ index }) => (index === 0 ? { toolCalls } : "Cold."));
    const { output } = await call(model, { tools: [WEATHER] });
    const { message, stop_reason } = JSON.parse(JSON.stringify(output.choices[0]));
    expect(stop_reason).toBe("tool_calls");
    expect(message.tool_calls).toMatchObject(
      toolCalls.map((made) => ({ function: "weather", arguments: made.arguments })),
    );

    const [first, second] = message.tool_calls;
    const results = [
      { role: "tool", tool_call_id: first.id, content: "-3 degrees" },
      { role: "tool", tool_call_id: second.id, content: "", error: { type: "unknown", message: "No such city" } },
    ];
    const reply = await call(model, { tools: [WEATHER], messages: [user("Hi"), message, ...results] });
    expect(reply).toMatchObject({ output: { completion: "Cold." }, warnings: [] });
    const { messages, body } = server.requests[1];
    const said = messages.filter(({ role }) => role === "tool").map(({ text }) => text);
    expect(said.join("\n")).toBe("-3 degrees\nError: No such city");
    expect(JSON.stringify(body).split(second.id)).toHaveLength(3);
  });

  test.each([{ refusal: "I cannot help." }, { refusal: "I cannot help.", finish: "content_filter" }])(
    "a refusal stops at content_filter: %j",
    async (reply) => {
      await served(reply);
      const { output } = await call(model);
      expect(output.choices[0]).toMatchObject({
        stop_reason: "content_filter",
        message: { content: [{ refusal: true }] },
      });
      expect(output.completion).toBe("I cannot help.");
    },
  );

  test("a reply that was cut short stops at max_tokens", async () => {
    await served({ text: "The answer i", finish: "length" });
    expect((await call(model)).output.choices[0].stop_reason).toBe("max_tokens");
  });

  test("a 429 is one attempt, and carries Retry-After", async () => {
    const server = await served({ status: 429, headers: { "retry-after": "7" } });
    expect(await failureOf(model)).toMatchObject({ name: "ModelError", kind: "rate_limit", retryAfterMs: 7000 });
    expect(server.requests).toHaveLength(1);
  });

  test("a 401 names the variable and hides the key that the server echoes", async () => {
    await served(({ headers }) => {
      const key = headers.authorization ?? headers["x-api-key"] ?? headers["x-goog-api-key"];
      return { status: 401, body: { error: { message: `Bad key:\n${key}` } } };
    });
    const { kind, message } = await failureOf(model);
    expect(kind).toBe("permanent");
    expect(message).toMatch(
      /^The key was rejected \(HTTP 401\): Bad key: (Bearer )?<redacted>\. Check [A-Z]+_API_KEY\.$/,
    );
  });

  test.each([
    [{ status: 404 }, "permanent"],
    [{ status: 403 }, "permanent"],
    [{ status: 308, headers: { location: "/elsewhere" } }, "permanent"],
    [{ status: 400 }, "request"],
    [{ status: 413 }, "context"],
    [{ status: 529 }, "rate_limit"],
    [{ status: 408 }, "transient"],
    [{ status: 409 }, "transient"],
    [{ status: 500 }, "transient"],
    [{ status: 502, body: "<html><title>Bad gateway</title></html>" }, "transient"],
    [{ reset: true }, "transient"],
    [{ status: 200, body: '{"choices": [{"mess' }, "transient"],
    [{ status: 200, body: {} }, "transient"],
    [{ status: 200, body: { choices: [] } }, "transient"],
    [{ status: 204, body: "" }, "transient"],
    [{ status: 200, body: { error: { message: "Upstream failed" } } }, "transient"],
    [{ status: 200, body: { error: { message: "Slow down", code: 429 } } }, "rate_limit"],
    [{ status: 200, body: { error: { message: "Pay up", code: 402 } } }, "permanent"],
  ])("%j is a %s error", async (reply, kind) => {
    await served(reply);
    expect(await failureOf(model)).toMatchObject({ name: "ModelError", kind });
  });

  test("an aborted call fails with the signal's reason", async () => {
    const stop = new AbortController();
    const reason = new Error("Enough.");
    await served(() => new Promise(() => stop.abort(reason)));
    expect(await failureOf(model, { signal: stop.signal })).toBe(reason);
  });

  test("inline media are sent, from a user or a tool", async () => {
    const server = await served();
    const messages = [
      user([{ type: "document", document: "data:application/pdf;base64,JVBERi0=", filename: "a.pdf" }]),
      { role: "assistant", content: "", tool_calls: [{ id: "c1", function: "look", arguments: {} }] },
      { role: "tool", tool_call_id: "c1", content: [{ type: "image", image: `data:image/png;base64,${PIXEL}` }] },
    ];
    await call(model, { messages });
    expect(JSON.stringify(server.requests[0].body)).toMatch(new RegExp(`JVBERi0=.*image/png.*${PIXEL}`));
    expect(server.requests[0].prompt).not.toContain(PIXEL);
  });

  test("a path in a message is never read", async () => {
    const server = await served();
    const error = await failureOf(model, { messages: [user([{ type: "image", image: import.meta.filename }])] });
    expect(error).toMatchObject({ kind: "request", message: expect.stringContaining("data: URL") });
    expect(server.requests).toEqual([]);
  });
});

test.each(MODELS.filter((model) => !model.startsWith("anthropic")))("%s has no usage if none came", async (model) => {
  await served({ text: "x", usage: null });
  expect((await call(model)).output).not.toHaveProperty("usage");
});

test.each(["openai/gpt-4o", "openai/gpt-5", "openai-api/local/llama"])(
  "%s keeps a call with bad arguments, and a refusal that ran out of tokens",
  async (model) => {
    const toolCalls = ['{"city": "Os', "[1]", ""].map((text) => ({ name: "weather", arguments: text }));
    await served(({ index }) => (index === 0 ? { toolCalls } : { refusal: "I can", finish: "length" }));
    const calls = (await call(model, { tools: [WEATHER] })).output.choices[0].message.tool_calls;
    expect(calls.map((made) => made.arguments)).toEqual([{}, {}, {}]);
    expect(calls.map((made) => made.parse_error)).toEqual([
      expect.stringContaining('{"city": "Os'),
      expect.stringContaining("[1]"),
      undefined,
    ]);
    expect((await call(model)).output.choices[0].stop_reason).toBe("content_filter");
  },
);

test.each([
  ["openai/gpt-5", { type: "reasoning", id: "rs_0", encrypted_content: "signature-0" }, (body) => body.input[1]],
  [
    "anthropic/claude-sonnet-4-5",
    { type: "thinking", thinking: "Hmm.", signature: "signature-0" },
    (body) => body.messages[1].content[0],
  ],
  [
    "google/gemini-3-pro-preview",
    { functionCall: { name: "weather" }, thoughtSignature: "signature-0" },
    (body) => body.contents[1].parts[1],
  ],
  ["openai-api/local/llama", { reasoning_content: "Hmm." }, (body) => body.messages[1]],
])("%s gets its reasoning back on the next turn", async (model, expected, pick) => {
  const server = await served({ reasoning: "Hmm.", toolCalls: [{ name: "weather", arguments: { city: "Oslo" } }] });
  const { output } = await call(model, { tools: [WEATHER] });
  const message = JSON.parse(JSON.stringify(output.choices[0].message));
  expect(message.content).toMatchObject([{ type: "reasoning", reasoning: "Hmm." }]);
  expect(output.completion).toBe("");
  const result = { role: "tool", tool_call_id: message.tool_calls[0].id, content: "Cold" };
  await call(model, { tools: [WEATHER], messages: [user("Hi"), message, result] });
  expect(pick(server.requests[1].body)).toMatchObject(expected);
});

test("signatures that come through Chat Completions are sent back", async () => {
  const reasoning_details = [{ type: "reasoning.encrypted", data: "opaque" }];
  const extra_content = { google: { thought_signature: "signed" } };
  const tool_calls = [{ id: "c1", function: { name: "weather", arguments: "{}" }, extra_content }];
  const body = { choices: [{ message: { reasoning_details, tool_calls }, finish_reason: "stop" }] };
  const server = await served({ status: 200, body });
  const [{ message, stop_reason }] = (await call("openrouter/google/gemini-3-pro")).output.choices;
  expect(stop_reason).toBe("tool_calls");
  await call("openrouter/google/gemini-3-pro", { messages: [user("Hi"), message] });
  expect(server.requests[1].body.messages[1]).toMatchObject({ reasoning_details, tool_calls });
});

test("Anthropic's redacted thinking is sent back", async () => {
  const content = [
    { type: "redacted_thinking", data: "opaque" },
    { type: "text", text: "Yes." },
  ];
  const body = { type: "message", content, stop_reason: "end_turn", usage: { input_tokens: 1, output_tokens: 1 } };
  const server = await served({ status: 200, body });
  const { message } = (await call("anthropic/claude-sonnet-4-5")).output.choices[0];
  await call("anthropic/claude-sonnet-4-5", { messages: [user("Hi"), message, user("Sure?")] });
  expect(server.requests[1].body.messages[1].content).toEqual(content);
});

test.each([
  ["<think>ANSWER: no</think>\nANSWER: yes", "ANSWER: yes"],
  ["<think>Perhaps ANSWER: no", ""],
  ["Perhaps ANSWER: no\n</think>\n\nANSWER: yes", "ANSWER: yes"],
  ["The log has a </think> tag.", "The log has a </think> tag."],
  ["It says:\n<think>\nHmm\n</think>\nOdd.", "It says:\n<think>\nHmm\n</think>\nOdd."],
  ["The log has a <think> tag.", "The log has a <think> tag."],
])("a leading think tag is reasoning, not the answer: %j", async (text, completion) => {
  await served(text);
  expect((await call("vllm/qwen")).output.completion).toBe(completion);
});

test("a prompt that Google blocks is a refusal", async () => {
  await served({ status: 200, body: { promptFeedback: { blockReason: "PROHIBITED_CONTENT" } } });
  expect((await call("google/gemini-2.5-pro")).output.choices[0].stop_reason).toBe("content_filter");
});

test.each([
  ["model_context_window_exceeded", "model_length"],
  ["pause_turn", "unknown"],
])("Anthropic's %s is the stop reason %s", async (finish, reason) => {
  await served({ text: "The", finish });
  expect((await call("anthropic/claude-sonnet-4-5")).output.choices[0].stop_reason).toBe(reason);
});

test("a server that is down for a day is tried again after two minutes", async () => {
  await served({ status: 503, headers: { "retry-after": "86400" } });
  expect(await failureOf("vllm/qwen")).toMatchObject({ kind: "transient", retryAfterMs: 120_000 });
});

test.each([
  ["google/gemini-2.5-pro", { finish: "MALFORMED_FUNCTION_CALL" }],
  ["google/gemini-2.5-pro", { finish: "OTHER" }],
  ["google/gemini-2.5-pro", { finish: "UNEXPECTED_TOOL_CALL" }],
  ["openrouter/a/b", { text: "ANSWER: n", finish: "error" }],
  ["vllm/qwen", { text: "ANSWER: n", finish: "abort" }],
  ["openrouter/a/b", { status: 200, body: { choices: [{ message: { content: "AN" }, error: { code: 502 } }] } }],
  [
    "openai/gpt-5",
    { status: 200, body: { object: "response", status: "failed", error: { code: "server_error", message: "Oops" } } },
  ],
])("a reply that broke off is an error, not an answer: %s %j", async (model, reply) => {
  await served(reply);
  expect(await failureOf(model)).toMatchObject({ kind: "transient" });
});

test("usage includes reasoning left out of the completion's count, and cache writes", async () => {
  const prompt_tokens_details = { cached_tokens: 20, cache_write_tokens: 30 };
  const usage = { prompt_tokens: 100, completion_tokens: 5, total_tokens: 150, prompt_tokens_details };
  await served({ status: 200, body: { choices: [{ message: { content: "x" }, finish_reason: "stop" }], usage } });
  expect((await call("openrouter/a/b")).output.usage).toEqual({
    input_tokens: 50,
    input_tokens_cache_read: 20,
    input_tokens_cache_write: 30,
    output_tokens: 50,
    total_tokens: 150,
  });
});

test("a URL is passed to a provider that fetches it, and is otherwise refused", async () => {
  const server = await served();
  const url = `${server.url}/cat.png`;
  await call("openai/gpt-4o", { messages: [user([{ type: "image", image: url, detail: "low" }])] });
  expect(server.requests[0].body.messages[0].content).toEqual([
    { type: "image_url", image_url: { url, detail: "low" } },
  ]);
  const audio = user([{ type: "audio", audio: url, format: "mp3" }]);
  expect(await failureOf("openai/gpt-4o", { messages: [audio] })).toMatchObject({ kind: "request" });
});

test("audio is sent where the API takes it, and is otherwise an error", async () => {
  const server = await served();
  const messages = [user([{ type: "audio", audio: "data:audio/wav;base64,UklGRg==", format: "wav" }])];
  await call("openai/gpt-4o-audio-preview", { messages });
  expect(server.requests[0].body.messages[0].content[0].input_audio).toEqual({ data: "UklGRg==", format: "wav" });
  expect(await failureOf("anthropic/claude-sonnet-4-5", { messages })).toMatchObject({ kind: "request" });
});

test.each(["anthropic/claude-sonnet-4-5", "google/gemini-2.5-pro"])(
  "%s gets no blank turn and no late system message",
  async (model) => {
    const server = await served();
    const late = { role: "system", content: "Be brief." };
    await call(model, { messages: [user("Hi"), { role: "assistant", content: "" }, late, user("Well?")] });
    expect(server.requests[0].prompt).toBe("Be brief.\nHi\n(no content)\nWell?");
  },
);
