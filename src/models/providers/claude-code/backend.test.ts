import { existsSync } from "node:fs";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { z } from "zod";
import { claudeStandIn } from "../../../../test/support/claude-stand-in.js";
import { folder } from "../../../../test/support/folders.js";
import { getModel } from "../../get-model.js";
import { MemoryLedger } from "../../memory-ledger.js";
import { withScope } from "../../scope.js";
import { dig } from "../dig.js";

// No test may find a real `claude`.
beforeEach(() => void vi.stubEnv("PATH", folder()));
afterEach(() => void vi.unstubAllEnvs());

async function standIn(script, options = {}, name = "sonnet") {
  const { path, calls } = await claudeStandIn(typeof script === "function" ? script : () => script);
  vi.stubEnv("PATH", path);
  return { calls, model: getModel(`claude-code/${name}`, { config: { max_retries: 0 }, ...options }) };
}

const tool = (name, shape) => ({ name, description: `Does ${name}.`, parameters: z.toJSONSchema(z.object(shape)) });
const TOOLS = [tool("look", { query: z.string() }), tool("submit", { verdict: z.boolean() })];
const SCHEMA = { name: "reply", json_schema: z.toJSONSchema(z.object({ n: z.number() })) };

test("the prompt goes on stdin, to a locked-down program in an empty folder that is then removed", async () => {
  const { model, calls } = await standIn("Four.");
  const prompt = `Two and two? ${"é".repeat(300_000)}`;
  const output = await model.generate(prompt, { config: { system_message: "Be brief.", reasoning_effort: "high" } });
  expect(output).toMatchObject({ model: "claude-stand-in", completion: "Four.", choices: [{ stop_reason: "stop" }] });
  expect(calls).toMatchObject([{ prompt, system: "Be brief.", files: [], attachments: false }]);
  expect(calls[0].flags).toEqual({
    print: true,
    "output-format": "json",
    "safe-mode": true,
    "setting-sources": "",
    "strict-mcp-config": true,
    "no-session-persistence": true,
    "permission-mode": "dontAsk",
    "system-prompt-file": expect.any(String),
    tools: "WebSearch",
    allowedTools: "WebSearch",
    model: "sonnet",
    effort: "high",
  });
  expect(existsSync(calls[0].cwd)).toBe(false);
});

test.each([
  [[], "", undefined],
  [["Read", "WebFetch(domain:a.test)"], "Read,WebFetch", "Read,WebFetch(domain:a.test)"],
])("the tools %j are all that it has, and the default model is not named", async (tools, only, allowed) => {
  const { executable, calls } = await claudeStandIn(() => "Yes.");
  await getModel("claude-code/default", { args: { executable, tools } }).generate("/clear");
  const [{ flags, prompt }] = calls;
  expect([flags.tools, flags.allowedTools, flags.model]).toEqual([only, allowed, undefined]);
  expect(prompt).toMatch(/^[^/].*\n\/clear\n/s);
});

test.each([
  [{}, '"claude" was not found'],
  [{ args: { tools: "Read" } }, "must be a list"],
  [{ args: { tools: ["default"] } }, "must be a list"],
  [{ args: { tool: [] } }, 'Did you mean "tools"?'],
  [{ apiKey: "dummy" }, "takes no base URL or key"],
  [{ args: { executable: process.execPath }, config: { reasoning_tokens: 9 } }, "cannot honour reasoning_tokens"],
  [{ args: { executable: process.execPath }, config: { reasoning_effort: "none" } }, 'is "low"'],
])("%j is refused before any call", async (options, message) => {
  await expect(async () => getModel("claude-code/sonnet", options).check({ needsPrice: true })).rejects.toThrow(
    message,
  );
});

test("a setting that it lacks is a warning, and an image is an error", async () => {
  const { model } = await standIn("Yes.");
  const warnings = [];
  const ledger = new MemoryLedger({ onWarning: (warning) => warnings.push(warning) });
  await withScope({ ledger }, () => model.generate("Well?", { config: { temperature: 0 } }));
  expect(warnings).toEqual(["claude-code/sonnet: temperature is not supported."]);
  await expect(model.generate([{ role: "user", content: [{ type: "image", image: "x" }] }])).rejects.toThrow("image");
});

test("a response schema is passed without its dialect, and the structured output is the completion", async () => {
  const { model, calls } = await standIn({ result: "Done.", structured_output: { n: 4 } });
  expect((await model.generate("Sum?", { config: { response_schema: SCHEMA } })).completion).toBe('{"n":4}');
  expect(calls[0].schema).toEqual({ ...SCHEMA.json_schema, $schema: undefined });
});

test("tools work as with any model: a call, its result, and then an answer", async () => {
  const { model, calls } = await standIn(({ prompt }) => ({
    structured_output: prompt.includes("Ice floats")
      ? { tool_calls: [], answer: { n: 1 } }
      : { tool_calls: [{ name: "look", arguments: { query: "ice" } }] },
  }));
  const options = { tools: TOOLS, config: { response_schema: SCHEMA } };
  const question = { role: "user", content: "Does ice float?" };
  const [{ message, stop_reason }] = (await model.generate([question], options)).choices;
  expect([stop_reason, message.tool_calls]).toMatchObject([
    "tool_calls",
    [{ function: "look", arguments: { query: "ice" } }],
  ]);
  const { id } = message.tool_calls[0];
  const result = { role: "tool", function: "look", tool_call_id: id, content: "Ice floats." };
  const output = await model.generate([question, message, result], options);
  expect([output.completion, output.choices[0].message.tool_calls]).toEqual(['{"n":1}', undefined]);
  expect(calls[1].prompt).toContain(`Called look ${id} with {"query":"ice"}`);
  expect(calls[1].prompt).toContain(`Result of look ${id}:\nIce floats.`);
});

test.each([
  ["auto", ["look", "look twice", "submit", "answer", "nothing"]],
  ["any", ["look", "look twice", "submit"]],
  [{ name: "submit" }, ["submit"]],
])("the schema for the tool choice %j admits %j", async (toolChoice, admitted) => {
  const look = { name: "look", arguments: { query: "ice" } };
  const replies = {
    look: { tool_calls: [look] },
    "look twice": { tool_calls: [look, look] },
    submit: { tool_calls: [{ name: "submit", arguments: { verdict: true } }] },
    "wrong arguments": { tool_calls: [{ ...look, name: "submit" }] },
    answer: { tool_calls: [], answer: "Yes." },
    nothing: { tool_calls: [] },
  };
  const { model, calls } = await standIn("Yes.");
  await model.generate("Go.", { tools: TOOLS, toolChoice });
  const schema = z.fromJSONSchema(calls[0].schema);
  expect(Object.keys(replies).filter((name) => schema.safeParse(replies[name]).success)).toEqual(admitted);
});

test("a reference inside a tool's parameters still resolves, and the choice none offers no tool", async () => {
  const parameters = { type: "object", properties: { a: { $ref: "#/$defs/n" } }, $defs: { n: { type: "number" } } };
  const tools = [TOOLS[0], { name: "sum", description: "Adds.", parameters }];
  const { model, calls } = await standIn("Yes.");
  await model.generate("Go.", { tools });
  await model.generate("Go.", { tools, toolChoice: "none" });
  const [, pointer] = /"\$ref":"#\/(.*?)"/.exec(JSON.stringify(calls[0].schema));
  expect([dig(calls[0].schema, ...pointer.split("/")), calls[1].schema]).toEqual([{ type: "number" }, undefined]);
});

const failed = (result, api_error_status) => ({ is_error: true, result, api_error_status });
test.each([
  [failed("You've hit your session limit · resets 3pm", 429), "permanent", "resets 3pm"],
  [{ raw: { stdout: "Claude AI usage limit reached|1760000000", code: 1 } }, "permanent", "usage limit"],
  [failed("Your seat type doesn't include usage credits", 429), "permanent", "Check its account"],
  [failed("Your group's usage limit is set to $0", 429), "permanent", "Check its account"],
  [failed("This service is disabled for your org", 429), "permanent", "denied access"],
  [{ is_error: true, errors: ["Bad proxy"], startup_failure_reason: "proxy_invalid" }, "permanent", "cannot start"],
  [{ ...failed("No room left"), terminal_reason: "blocking_limit" }, "context", "too long"],
  [{ result: "Half an ans", terminal_reason: "aborted_streaming" }, "transient", "failed"],
  [failed("Not logged in · Please run /login"), "permanent", "claude auth login"],
  [failed("Invalid API key dummy-secret"), "permanent", "key <redacted>"],
  [failed("Credit balance is too low", 400), "permanent", "no credit"],
  [failed("There's an issue with the selected model (sonet).", 404), "permanent", "Check the name"],
  [{ raw: { stderr: "error: unknown option '--safe-mode'", code: 1 } }, "permanent", "claude update"],
  [failed("API Error: Server is temporarily limiting requests (not your usage limit)"), "rate_limit", "rate limited"],
  [failed("API Error: Request rejected (429)"), "rate_limit", "429"],
  [failed("API Error: Repeated 529 Overloaded errors"), "rate_limit", "529"],
  [failed("API Error: 500 Internal server error", 500), "transient", "500"],
  [failed("Unable to connect to API"), "transient", "Unable to connect"],
  [failed("Prompt is too long"), "context", "too long"],
  [{ is_error: true, subtype: "error_during_execution", errors: ["It broke"] }, "transient", "It broke"],
  [{ is_error: true, subtype: "error_max_structured_output_retries" }, "request", "fits the schema"],
  [{ raw: { stdout: '{"type":"result","subty' } }, "transient", "exit 0"],
  [{ raw: { code: 143 } }, "transient", "exit 143"],
  [{ result: "" }, "transient", "empty"],
])("%j is a failure of the kind %s", async (reply, kind, words) => {
  vi.stubEnv("ANTHROPIC_API_KEY", "dummy-secret");
  const { model } = await standIn(reply);
  await expect(model.generate("Go.")).rejects.toMatchObject({ kind, message: expect.stringContaining(words) });
});

const DONE = JSON.stringify({ type: "result", subtype: "success", result: "Fine." });
test.each([
  [failed("API Error: this request appears to violate our Usage Policy"), "content_filter"],
  [{ result: "The", stop_reason: "model_context_window_exceeded", terminal_reason: "completed" }, "model_length"],
  [{ result: "No.", stop_reason: "refusal" }, "content_filter"],
  [{ result: "It says: You've hit your session limit" }, "stop"],
  [{ raw: { stdout: `[{"type":"system"},${DONE}]` } }, "stop"],
  [{ raw: { stdout: `A wrapper's greeting\n${DONE}`, stderr: "Not logged in to something else" } }, "stop"],
])("%j is a reply that ends in %s, and invents no tool call", async (reply, stop_reason) => {
  const { model } = await standIn(reply);
  const [choice] = (await model.generate("Go.", { tools: TOOLS, toolChoice: "any" })).choices;
  expect([choice.stop_reason, choice.message.tool_calls]).toEqual([stop_reason, undefined]);
});

test("tokens are summed over the models that took part", async () => {
  const modelUsage = {
    small: { inputTokens: 7, outputTokens: 1 },
    large: { inputTokens: 3, outputTokens: 9, cacheReadInputTokens: 100, cacheCreationInputTokens: 50 },
  };
  const { model } = await standIn({ result: "Yes.", modelUsage });
  expect(await model.generate("Go.")).toMatchObject({
    model: "large",
    usage: { input_tokens: 10, output_tokens: 10, total_tokens: 170, input_tokens_cache_read: 100 },
  });
});

test.each([
  ["replies", { result: "Yes.", total_cost_usd: 0.4 }, {}, 3],
  ["failures", { ...failed("API Error: 500"), total_cost_usd: 0.4 }, {}, 3],
  [
    "replies at the user's own price",
    { result: "Yes.", total_cost_usd: 0.4 },
    { price: { input: 6000, output: 0 } },
    2,
  ],
])("a limit of $1 counts the cost of %s", async (_, reply, options, expected) => {
  const { model, calls } = await standIn(reply, options);
  const ledger = new MemoryLedger({ maxCost: 1 });
  const outcomes = await withScope({ ledger }, () =>
    Promise.allSettled([1, 2, 3, 4].map((n) => model.generate(`${n}?`))),
  );
  expect([calls.length, outcomes[3].reason.message]).toEqual([expected, "Reached the cost limit of $1."]);
});

test("an abort kills the program and removes its folder", async () => {
  const controller = new AbortController();
  const { model, calls } = await standIn(() => new Promise(() => controller.abort()));
  const scope = { ledger: new MemoryLedger(), signal: controller.signal };
  await expect(withScope(scope, () => model.generate("Go."))).rejects.toThrow("Interrupted");
  await vi.waitFor(() => expect(existsSync(calls[0].cwd)).toBe(false), 10_000);
  expect(() => process.kill(calls[0].pid, 0)).toThrow("ESRCH");
});

test("a program that never answers is timed out", async () => {
  const { model } = await standIn(() => new Promise(() => {}));
  await expect(model.generate("Go.", { config: { attempt_timeout: 0.3 } })).rejects.toThrow("No reply within 0.3 s");
});
