import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { EVERYTHING, jsonl, openSource, said } from "../../../test/support/sources.js";
import { codex } from "./format.js";

const line = (type, payload) => ({ timestamp: "2026-01-01T00:00:00.000Z", type, payload });
const meta = line("session_meta", { id: "thread", cwd: "/repo", base_instructions: { text: "rules" } });
const text = (role, words) => ({ type: "message", role, content: [{ type: "input_text", text: words }] });
const item = (payload) => line("response_item", payload);
const count = (total, last) =>
  line("event_msg", {
    type: "token_count",
    info: {
      total_token_usage: { input_tokens: total, output_tokens: 1 },
      last_token_usage: { input_tokens: last, cached_input_tokens: 4, output_tokens: 1 },
    },
  });
const write = (records) => join(folder({ "r.jsonl": jsonl(records) }), "r.jsonl");
const open = (records) => openSource(codex, write(records));

test("text and token counts that are written twice count once", async () => {
  const { first } = await open([
    meta,
    item(text("user", "list")),
    line("event_msg", { type: "user_message", message: "list" }),
    line("turn_context", { model: "gpt-5" }),
    line("event_msg", { type: "token_count", info: null }),
    item({ type: "reasoning", summary: [{ type: "summary_text", text: "plan" }], encrypted_content: "gAAA" }),
    item({ type: "function_call", name: "shell", arguments: '{"command":["ls"]}', call_id: "c" }),
    item({ type: "function_call_output", call_id: "c", output: '{"output":"a\\nb","metadata":{"exit_code":0}}' }),
    count(10, 10),
    count(10, 10),
    line("event_msg", { type: "agent_message", message: "done" }),
    count(30, 20),
    item(text("assistant", "done")),
  ]);
  expect(said(first.messages)).toEqual(["system: rules", "user: list", "assistant: ", "tool: a\nb", "assistant: done"]);
  expect(first.messages[2]).toMatchObject({
    content: [{ type: "reasoning", summary: "plan", redacted: true }],
    tool_calls: [{ function: "shell", arguments: { command: ["ls"] } }],
  });
  expect(first.info).toMatchObject({ transcript_id: "thread", model: "gpt-5", total_tokens: 32, message_count: 5 });
  const usage = first.events.flatMap(({ output }) => output?.usage.input_tokens ?? []);
  expect(usage).toEqual([6, 16]);
});

test("every kind of tool call is kept, and so is an item of an unknown kind", async () => {
  const { first } = await open([
    meta,
    item({ type: "web_search_call", action: { query: "q" } }),
    item({ type: "custom_tool_call", name: "apply_patch", input: "*** Begin", call_id: "a" }),
    item({ type: "local_shell_call", action: { command: ["pwd"] }, call_id: "b" }),
    item({ type: "function_call", name: "f", arguments: "{oops", call_id: "c" }),
    item({ type: "custom_tool_call_output", call_id: "a", output: [{ type: "input_text", text: "ok" }] }),
    item({ type: "novelty", text: "new" }),
  ]);
  expect(first.messages.slice(1)).toMatchObject([
    {
      content: [{ tool_type: "web_search", arguments: '{"query":"q"}' }],
      tool_calls: [
        { arguments: { input: "*** Begin" } },
        { function: "local_shell" },
        { arguments: { input: "{oops" }, parse_error: expect.any(String) },
      ],
    },
    { function: "apply_patch", content: "ok" },
  ]);
  expect(first.events.at(-1)).toMatchObject({ event: "info", data: { text: "new" } });
});

test("history carried over a compaction reaches the model's input and is not said twice", async () => {
  const replacement_history = [text("user", "task"), text("user", "Earlier: summary")];
  const compacted = line("compacted", { message: "summary", replacement_history });
  const { first } = await open([meta, item(text("user", "task")), compacted, item(text("assistant", "on"))]);
  expect(said(first.messages)).toEqual(["system: rules", "user: task", "user: summary", "assistant: on"]);
  expect(said(first.events[1].input)).toEqual(["user: task", "user: summary"]);
});

test("the old layout without envelopes opens", async () => {
  const header = { id: "old", timestamp: "2025-08-01T00:00:00.000Z", instructions: "be brief" };
  const { ids, first } = await open([header, { record_type: "state" }, text("user", "a"), text("assistant", "b")]);
  expect([ids, said(first.messages)]).toEqual([["old"], ["system: be brief", "user: a", "assistant: b"]]);
});

test("lines appended after indexing change neither the transcript that was listed nor any id", async () => {
  const path = write([meta, item(text("user", "a"))]);
  const before = (await openSource(codex, path)).first;
  appendFileSync(path, `${jsonl([line("session_meta", { id: "other" }), item(text("assistant", "b"))])}{"time`);
  expect((await codex.read(path, before.entry, EVERYTHING)).messages).toEqual(before.messages);
  const after = await openSource(codex, path);
  expect([after.ids, after.damage, after.first.messages.slice(0, 2)]).toEqual([["thread"], [], before.messages]);
});
