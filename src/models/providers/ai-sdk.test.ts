import { createAnthropic } from "@ai-sdk/anthropic";
import { createOpenAI } from "@ai-sdk/openai";
import { expect, test } from "vitest";
import { call, failureOf, served } from "../../../test/support/model-server-backend.js";
import { backendOf } from "./ai-sdk.js";

const version2 = (doGenerate) =>
  backendOf({ specificationVersion: "v2", provider: "acme", modelId: "m", supportedUrls: {}, doGenerate });

test("a model object is called at its own address, with its vendor's reasoning settings", async () => {
  const server = await served("Yes.");
  const backend = backendOf(createAnthropic({ baseURL: `${server.url}/v1`, apiKey: "own-key" })("claude-haiku-4-5"));
  const { output } = await call(backend, { config: { reasoning_tokens: 2000 } });
  expect(output.completion).toBe("Yes.");
  expect(backend.endpoint).toBe(`${server.url}/v1`);
  expect(server.requests[0]).toMatchObject({
    headers: { "x-api-key": "own-key" },
    body: { thinking: { budget_tokens: 2000 } },
  });
});

test("a model object's key stays out of its errors", async () => {
  const server = await served({ status: 401, body: { error: { message: "own-key is wrong" } } });
  const backend = backendOf(createOpenAI({ baseURL: `${server.url}/v1`, apiKey: "own-key" }).chat("gpt-4o"));
  expect(backend.endpoint).toBe(`${server.url}/v1`);
  expect(await failureOf(backend)).toMatchObject({
    kind: "permanent",
    message: "The key was rejected (HTTP 401): <redacted> is wrong. Check the model's key.",
  });
});

test("a model object with no key fails for good", async () => {
  const server = await served();
  delete process.env.OPENAI_API_KEY;
  const backend = backendOf(createOpenAI({ baseURL: `${server.url}/v1` }).chat("gpt-4o"));
  expect(await failureOf(backend)).toMatchObject({ kind: "permanent" });
});

test.each([
  [{}, { input_tokens: 40, total_tokens: 105 }],
  [{ anthropic: { cacheCreationInputTokens: 10 } }, { input_tokens: 100, total_tokens: 175 }],
])("a version 2 model with metadata %j works", async (providerMetadata, usage) => {
  const backend = version2(async () => ({
    content: [{ type: "text", text: "Yes." }],
    finishReason: "stop",
    usage: { inputTokens: 100, cachedInputTokens: 60, outputTokens: 5, totalTokens: 105 },
    providerMetadata,
    warnings: [{ type: "unsupported-setting", setting: "topK" }],
  }));
  expect(await call(backend)).toMatchObject({
    output: { completion: "Yes.", usage, choices: [{ stop_reason: "stop", message: { content: "Yes." } }] },
    warnings: ["top_k is not supported."],
  });
});

test("a URL is not handed to a model that might download it", async () => {
  const backend = version2(() => expect.unreachable());
  const messages = [{ role: "user", content: [{ type: "image", image: "https://example.invalid/cat.png" }] }];
  expect(await failureOf(backend, { messages })).toMatchObject({ kind: "request" });
});

test("settings that cannot reach an unknown vendor are refused", () => {
  expect(() => version2().check({ reasoning_effort: "low", extra_body: { a: 1 } })).toThrow(
    "acme/m cannot honour reasoning_effort or extra_body.",
  );
});

test("anything else is refused", () => {
  expect(() => backendOf({ specificationVersion: "v1" })).toThrow("specificationVersion is v1");
});
