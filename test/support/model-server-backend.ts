import { onTestFinished, vi } from "vitest";
import { backendFor } from "../../src/models/providers/table.js";
import { modelServer } from "./model-server.js";

/** One model for each protocol and SDK package. */
export const MODELS = [
  "openai/gpt-4o",
  "openai/gpt-5",
  "anthropic/claude-sonnet-4-5",
  "google/gemini-3-pro-preview",
  "openai-api/local/llama",
];

export const WEATHER = {
  name: "weather",
  description: "Looks up the weather.",
  parameters: { type: "object", properties: { city: { type: "string" } }, required: ["city"] },
};

/** Sets variables until the test ends. */
export function setEnv(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
}

/** A server that every provider points at until the test ends. `script` may be the one reply to give. */
export async function served(script = "Hello.") {
  const server = await modelServer(typeof script === "function" ? script : () => script);
  onTestFinished(() => server.close());
  const url = `${server.url}/v1`;
  setEnv({
    ...server.env,
    OPENROUTER_BASE_URL: url,
    OPENROUTER_API_KEY: "dummy-openrouter-key",
    OLLAMA_BASE_URL: url,
    VLLM_BASE_URL: url,
  });
  return server;
}

/** One checked attempt on a backend, or on the model of that name. */
export async function call(model, { signal = new AbortController().signal, ...given } = {}) {
  const backend = typeof model === "string" ? backendFor(model) : model;
  const request = { messages: [{ role: "user", content: "Hi" }], tools: [], tool_choice: "auto", config: {}, ...given };
  backend.check(request.config);
  return backend.generate(request, signal);
}

/** The error of an attempt that must fail. */
export function failureOf(model, request) {
  return call(model, request).then(
    (reply) => Promise.reject(new Error(`The call gave a reply: ${JSON.stringify(reply)}`)),
    (error) => error,
  );
}
