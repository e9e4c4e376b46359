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
