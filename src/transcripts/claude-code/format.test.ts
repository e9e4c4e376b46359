import { appendFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { EVERYTHING, jsonl, openSource, recognised, said } from "../../../test/support/sources.js";
import { claudeCode } from "./format.js";

let serial = 0;
const line = (type, fields) => {
  const timestamp = new Date(Date.UTC(2026, 0, 1, 0, 0, ++serial)).toISOString();
  return { parentUuid: null, isSidechain: false, sessionId: "s", type, uuid: `u${serial}`, timestamp, ...fields };
};
const user = (content, fields = {}) => line("user", { message: { role: "user", content }, ...fields });
const reply = (id, block, usage = {}, fields = {}) => {
  const content = [typeof block === "string" ? { type: "text", text: block } : block];
  return line("assistant", { message: { id, model: "claude", role: "assistant", content, usage }, ...fields });
};
const call = (id, name = "Bash", input = {}) => ({ type: "tool_use", id, name, input });
const result = (id, content, fields = {}) => user([{ type: "tool_result", tool_use_id: id, content }], fields);
const clear = () => user("<command-name>/clear</command-name>\n<command-args></command-args>");
const side = (records, fields = {}) => records.map((record) => ({ ...record, isSidechain: true, ...fields }));
const open = (content, others = {}) =>
  openSource(claudeCode, join(folder({ "s.jsonl": content, ...others }), "s.jsonl"));

test("a reply over several lines is one message, even with results between them, and its usage counts once", async () => {
  const { first } = await open(
    jsonl([
      user("go"),
      reply("m", { type: "thinking", thinking: "hm" }, { input_tokens: 10, output_tokens: 1 }),
      reply("m", call("a"), { input_tokens: 10, output_tokens: 1 }),
      user([{ type: "tool_result", tool_use_id: "a", content: "denied", is_error: true }]),
      reply("m", call("b", "Read"), { input_tokens: 10, output_tokens: 7, cache_read_input_tokens: 100 }),
      result("b", [{ type: "image", source: { type: "base64", media_type: "image/png", data: "AA" } }]),
    ]),
  );
  expect(first.messages).toMatchObject([
    { role: "user" },
    { id: "m", content: [{ type: "reasoning", reasoning: "hm" }], tool_calls: [{ id: "a" }, { id: "b" }] },
    { role: "tool", function: "Bash", content: "", error: { message: "denied" } },
    { role: "tool", function: "Read", content: [{ type: "image", image: "data:image/png;base64,AA" }] },
  ]);
  expect(first.info).toMatchObject({ total_tokens: 117, message_count: 4, model: "claude" });
  expect(first.events).toMatchObject([{ event: "model" }, { error: { message: "denied" } }, { function: "Read" }]);
});

test("bookkeeping longer than the head, a byte-order mark and CRLF do not hide a session", async () => {
  const snapshot = { type: "file-history-snapshot", messageId: "x", snapshot: { files: "x".repeat(100_000) } };
  const { first, damage } = await open(`\ufeff${jsonl([snapshot, user("hi")]).replaceAll("\n", "\r\n")}`);
  expect([said(first.messages), damage]).toEqual([["user: hi"], []]);
  const unknown = { type: "new-kind", data: "x".repeat(100_000) };
  expect((await open(jsonl([unknown, user("hi")]))).ids).toEqual(["s"]);
});

test("a torn last line is passed over, and a broken middle line is reported by number", async () => {
  const { first, damage } = await open(`${jsonl([user("a")])}{"type":"us\n${jsonl([user("b")])}{"type":"assi`);
  expect(said(first.messages)).toEqual(["user: a", "user: b"]);
  expect(damage).toEqual([expect.stringContaining("Line 2 ")]);
});

test("/clear starts a new transcript, and changes neither the id nor the content of the one before", async () => {
  const root = folder({ "p/s.jsonl": jsonl([clear(), user("what does <command-name>/clear</command-name> do?")]) });
  const before = await openSource(claudeCode, join(root, "p/s.jsonl"));
  appendFileSync(join(root, "p/s.jsonl"), jsonl([clear(), user("two"), clear()]));
  renameSync(join(root, "p"), join(root, "q"));
  const after = await openSource(claudeCode, join(root, "q/s.jsonl"));
  expect([before.ids, after.ids]).toEqual([["s"], ["s", "s-1"]]);
  expect((await claudeCode.read(join(root, "q/s.jsonl"), before.first.entry, EVERYTHING)).hash).toBe(after.first.hash);
  expect(said(after.transcripts[1].messages)).toEqual(["user: two"]);
});

test("a rewritten file gives an error, not another transcript", async () => {
  const path = join(folder({ "s.jsonl": jsonl([user("a")]) }), "s.jsonl");
  const { first } = await openSource(claudeCode, path);
  writeFileSync(path, jsonl([user("b")]));
  await expect(claudeCode.read(path, first.entry, EVERYTHING)).rejects.toThrow("has changed");
});

test("messages span a compaction, while the model's input starts again", async () => {
  const early = user("early");
  const boundary = line("system", { subtype: "compact_boundary", compactMetadata: { preTokens: 9 } });
  const { first } = await open(jsonl([early, reply("1", "ok"), boundary, user("summary"), early, reply("2", "late")]));
  expect(said(first.messages)).toEqual(["user: early", "assistant: ok", "user: summary", "assistant: late"]);
  expect(first.events).toMatchObject([
    {},
    { event: "compaction", tokens_before: 9 },
    { input: [{ content: "summary" }] },
  ]);
});

test("a queued prompt is a user message, and an API failure is an error and not a reply", async () => {
  const queued = line("attachment", { attachment: { type: "queued_command", prompt: "stop" } });
  const { first } = await open(
    jsonl([user("go"), queued, reply("e", "API Error: 529", {}, { isApiErrorMessage: true })]),
  );
  expect(said(first.messages)).toEqual(["user: go", "user: stop"]);
  expect([first.info.error, first.events[0].event]).toEqual(["API Error: 529", "error"]);
});

const delegation = () => {
  const start = [user("go"), reply("p1", call("t", "Task", { prompt: "look", subagent_type: "Explore" }))];
  const work = [
    user("look"),
    reply("a1", call("ls"), { input_tokens: 5 }),
    result("ls", "secret"),
    reply("a2", "found"),
  ];
  for (const [index, record] of work.entries()) record.parentUuid = work[index - 1]?.uuid ?? null;
  return { start, work: side(work), end: [result("t", "found", { toolUseResult: { agentId: "x" } })] };
};

test.each(["s/subagents/agent-x.jsonl", "s/subagents/workflows/w/agent-x.jsonl", "agent-x.jsonl", "inline"])(
  "a sub-agent in %s is part of its parent, once",
  async (name) => {
    const { start, work, end } = delegation();
    const inline = name === "inline";
    const root = folder({ "s.jsonl": jsonl([...start, ...(inline ? work : []), ...end]), [name]: jsonl(work) });
    const { first } = await openSource(claudeCode, join(root, "s.jsonl"));
    expect(said(first.messages)).toEqual(["user: go", "assistant: ", "assistant: ", "tool: secret", "tool: found"]);
    expect(first.messages[3].metadata.agent).toBe("Explore");
    expect(first.info).toMatchObject({ total_tokens: 5, message_count: 3 });
    const span = first.events.find(({ type }) => type === "agent");
    const inside = first.events.filter(({ span_id }) => span_id === span.id).map(({ event }) => event);
    expect(inside).toEqual(["span_begin", "model", "tool", "model", "span_end"]);
    expect(new Set(first.events.map(({ uuid }) => uuid)).size).toBe(first.events.length);
    if (!inline) expect((await openSource(claudeCode, join(root, name))).ids).toEqual([]);
  },
);

test("a sub-agent that no call names joins the part of the session in which it began", async () => {
  const records = [user("one"), clear(), user("two")];
  const { transcripts } = await open(jsonl(records), { "s/subagents/agent-y.jsonl": jsonl(side([user("aside")])) });
  expect(transcripts.map(({ messages }) => said(messages))).toEqual([["user: one"], ["user: two", "user: aside"]]);
});

test("a sub-agent whose parent is gone is a transcript of its own", async () => {
  const name = "s/subagents/agent-x.jsonl";
  const { ids, first } = await openSource(claudeCode, join(folder({ [name]: jsonl(delegation().work) }), name));
  expect([ids, first.messages.length]).toEqual([["s-agent-x"], 4]);
});

test("the prompt history is not a session", async () => {
  const root = folder({ "history.jsonl": jsonl([{ display: "hi", sessionId: "s", timestamp: 1 }]) });
  expect(await recognised(claudeCode, join(root, "history.jsonl"))).toBe(false);
});
