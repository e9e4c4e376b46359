import { expect, test } from "vitest";
import { call, failureOf, served, setEnv } from "../../../test/support/model-server-backend.js";
import { InputError } from "../../core/errors.js";
import { mayUseProxy } from "./http.js";
import { backendFor } from "./table.js";

test.each([
  ["gpt-5", {}, 'Did you mean "openai/gpt-5"?'],
  ["llama", {}, "ollama, vllm, claude-code, openai-api, mockllm."],
  ["openai/", {}, "must be named as provider/model"],
  ["antropic/claude", {}, 'Unknown provider "antropic" in "antropic/claude". Did you mean "anthropic"?'],
  ["constructor/x", {}, "mockllm"],
  ["openai-api/llama", {}, "openai-api/SERVICE/model"],
  ["openai/gpt-5", { response_api: true }, 'no model argument "response_api". Did you mean "responses_api"?'],
  ["openai/gpt-5", { responses_api: "no" }, "must be true or false"],
  ["google/gemini", { region: "x" }, 'no model argument "region"'],
])("%s with %j is refused", (name, args, message) => {
  expect(() => backendFor(name, { args })).toThrow(InputError);
  expect(() => backendFor(name, { args })).toThrow(message);
});

test.each([
  ["openai/gpt-5", {}, "Set OPENAI_API_KEY."],
  ["anthropic/claude", { ANTHROPIC_API_KEY: " " }, "Set ANTHROPIC_API_KEY."],
  ["vllm/qwen", {}, "Set VLLM_BASE_URL"],
  ["openai-api/my-lab/x", { MY_LAB_API_KEY: "dummy" }, "Set MY_LAB_BASE_URL"],
  ["openai-api/my-lab/x", { MY_LAB_BASE_URL: "http://127.0.0.1/v1" }, "Set MY_LAB_API_KEY."],
  ["ollama/qwen", { OLLAMA_BASE_URL: "localhost:11434" }, "http:// or https://. Check OLLAMA_BASE_URL."],
  ["google/gemini", { GEMINI_API_KEY: "“dummy”" }, "outside ASCII. Check GEMINI_API_KEY."],
])("the check of %s with %j names the variable", (name, variables, message) => {
  setEnv(variables);
  const backend = backendFor(name);
  expect(() => backend.check({})).toThrow(message);
});

test.each([
  ["anthropic/x", undefined, "https://api.anthropic.com/v1"],
  ["anthropic/x", "http://127.0.0.1/proxy/", "http://127.0.0.1/proxy/v1"],
  ["anthropic/x", "http://127.0.0.1/v1/", "http://127.0.0.1/v1"],
  ["google/x", undefined, "https://generativelanguage.googleapis.com/v1beta"],
  ["google/x", "http://127.0.0.1/v1alpha", "http://127.0.0.1/v1alpha"],
  ["openai/x", "http://me:secret@127.0.0.1/v1?key=secret", "http://127.0.0.1/v1"],
  ["ollama/x", undefined, "http://localhost:11434/v1"],
])("%s at %s has the endpoint %s", (name, baseUrl, endpoint) => {
  expect(backendFor(name, { baseUrl }).endpoint).toBe(endpoint);
});

test.each([
  ["gpt-4o", {}, "chat"],
  ["gpt-oss-120b", {}, "chat"],
  ["gpt-35-turbo", {}, "chat"],
  ["gpt-5-mini", {}, "responses"],
  ["o3", {}, "responses"],
  ["code-name", {}, "responses"],
  ["gpt-5", { responses_api: false }, "chat"],
  ["gpt-4o", { responses_api: true }, "responses"],
])("openai/%s with %j speaks %s", async (model, args, protocol) => {
  const server = await served();
  await call(backendFor(`openai/${model}`, { args }));
  expect(server.requests[0]).toMatchObject({ model, protocol });
});

test.each([
  ["google/x", { GOOGLE_API_KEY: "", GEMINI_API_KEY: "second\n" }, { "x-goog-api-key": "second" }],
  ["anthropic/x", { ANTHROPIC_API_KEY: "", ANTHROPIC_AUTH_TOKEN: "second" }, { authorization: "Bearer second" }],
  [
    "openai/x",
    { OPENAI_ORG_ID: "org-1" },
    { authorization: "Bearer dummy-openai-key", "openai-organization": "org-1" },
  ],
])("%s reads %j", async (name, variables, headers) => {
  const server = await served();
  setEnv(variables);
  await call(name);
  expect(server.requests[0].headers).toMatchObject(headers);
});

test("a local server needs no key, and gets no other provider's", async () => {
  const server = await served();
  await call("ollama/library/qwen:8b");
  expect(server.requests[0].model).toBe("library/qwen:8b");
  expect(server.requests[0].headers).not.toHaveProperty("authorization");
});

test("credentials in a URL, an option or a header are used but never shown", async () => {
  const message = "No: p@ssword, query-secret, option-secret, header-secret, http://me:other@host/";
  const server = await served({ status: 404, body: { error: { message } } });
  const baseUrl = `${server.url.replace("//", "//me:p%40ssword@")}/v1?key=query-secret`;
  const config = { extra_headers: { "X-Token": "header-secret" } };
  const error = await failureOf(backendFor("vllm/qwen", { baseUrl, apiKey: "option-secret" }), { config });
  expect(server.requests[0].headers.authorization).toBe(`Basic ${btoa("me:p@ssword")}`);
  expect(error.message).toBe(
    `"qwen" was not found at ${server.url}/v1 (HTTP 404): No: <redacted>, <redacted>, <redacted>, <redacted>, http://host/. ` +
      "Check the name, and the model's base URL.",
  );
});

test("a refused connection is transient and names the address", async () => {
  const server = await served();
  await server.close();
  const error = await failureOf("openai/gpt-4o");
  expect(error.kind).toBe("transient");
  expect(error.message).toMatch(`The connection to ${server.url}/v1 failed: `);
  expect(error.message).toMatch("ECONNREFUSED");
});

test("a proxy is never used for loopback", () => {
  const hosts = ["localhost:1", "127.0.0.2", "[::1]:1", "api.openai.com", "127.0.0.1.example.com"];
  expect(hosts.map((host) => mayUseProxy(new URL(`http://${host}`)))).toEqual([false, false, false, true, true]);
});
