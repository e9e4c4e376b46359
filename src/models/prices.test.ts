import { expect, test } from "vitest";
import { modelFacts } from "./prices.js";

const usage = (input_tokens, output_tokens, cache = {}) => ({ input_tokens, output_tokens, total_tokens: 0, ...cache });

// The rates are from the vendors' price lists, in USD per million tokens.
test.each([
  ["openai/gpt-4o-mini", 0.15, 0.6, 128_000],
  ["openai/gpt-4o-2024-08-06", 2.5, 10, 128_000],
  ["openai.chat/gpt-4o-mini", 0.15, 0.6, 128_000],
  ["anthropic/claude-haiku-4-5", 1, 5, 200_000],
  ["anthropic.messages/claude-haiku-4-5", 1, 5, 200_000],
  ["google/gemini-2.5-pro", 1.25, 10, 1_048_576],
  ["google.generative-ai/gemini-2.5-pro", 1.25, 10, 1_048_576],
  ["openrouter/openai/gpt-5", 1.25, 10, 400_000],
  ["openai-api/xai/grok-4", 3, 15, 256_000],
])("%s has its listed price and window", async (name, input, output, window) => {
  const facts = await modelFacts(name);
  expect(facts).toMatchObject({ priced: true, contextWindow: window });
  expect(facts.cost(usage(1000, 100))).toBeCloseTo((1000 * input + 100 * output) / 1e6, 10);
});

test("cache reads and writes have their own rates", async () => {
  const { cost } = await modelFacts("anthropic/claude-haiku-4-5");
  const cached = usage(1000, 0, { input_tokens_cache_read: 10_000, input_tokens_cache_write: 2000 });
  expect(cost(cached)).toBeCloseTo((1000 * 1 + 10_000 * 0.1 + 2000 * 1.25) / 1e6, 10);
});

test("a long prompt is billed at the higher rate", async () => {
  const { cost } = await modelFacts("google/gemini-2.5-pro");
  expect(cost(usage(300_000, 1000))).toBeCloseTo((300_000 * 2.5 + 1000 * 15) / 1e6, 10);
});

test("an explicit price wins, and covers cached tokens", async () => {
  const facts = await modelFacts("openai/gpt-4o-mini", { input: 2, output: 8 });
  expect(facts.contextWindow).toBe(128_000);
  expect(facts.cost(usage(1000, 500, { input_tokens_cache_read: 1000 }))).toBeCloseTo(0.008, 10);
  expect(await modelFacts("ollama/llama3", { input: 0, output: 0 })).toMatchObject({ priced: true });
});

test.each([
  "openai/not-yet-released",
  "google/gemma-3-27b-it",
  "ollama/gpt-4o",
  "vllm/openai/gpt-4o",
  "openai-api/local/gpt-4o",
  "openai-api/my-openai-proxy/gpt-4o",
  "openai-api/litellm/openai/gpt-4o",
  "mockllm/model",
])("%s is unpriced, not free", async (name) => {
  const facts = await modelFacts(name);
  expect(facts.priced).toBe(false);
  expect(facts.cost(usage(1000, 1000))).toBeUndefined();
});

test("a known model keeps its window on an unknown service, but not on Ollama", async () => {
  expect((await modelFacts("openai-api/local/gpt-4o")).contextWindow).toBe(128_000);
  expect((await modelFacts("openai-api/local/mine")).contextWindow).toBeUndefined();
  expect((await modelFacts("ollama/gpt-4o")).contextWindow).toBeUndefined();
});
