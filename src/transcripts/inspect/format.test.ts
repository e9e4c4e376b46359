import { renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { writeEvalLog, writeJsonLog } from "../../../test/support/inspect-log.js";
import { inspectEval, inspectJson } from "./format.js";

const ALL = { messages: true, events: "all", timelines: true };
const MESSAGES = { messages: true, timelines: false };
const timestamp = "2025-01-02T03:04:05+00:00";
const user = (content) => ({ role: "user", content });
const modelEvent = (more) => ({ event: "model", timestamp, model: "m", input: [], output: {}, ...more });

describe.each([
  ["log.eval", inspectEval, writeEvalLog],
  ["log.json", inspectJson, writeJsonLog],
])("%s", (name, format, write) => {
  async function open(sample, options) {
    const path = await write(join(folder(), name), { samples: [{ id: 1, ...sample }], ...options });
    const entries = [];
    for await (const entry of format.index(path, (reason) => expect.unreachable(reason))) entries.push(entry);
    const [entry] = entries;
    return { path, entry, info: entry.info, read: (wanted = ALL) => format.read(path, entry, wanted) };
  }

  test("attachments and pools are put back, each exactly once", async () => {
    const call = { request: { model: "m" }, call_refs: [[0, 1]], call_key: "contents" };
    const { read } = await open({
      messages: [user("attachment://escaped"), user("attachment://none")],
      events: [modelEvent({ input_refs: [[1, 2]], call }), modelEvent({ input_refs: [[0, 2]] })],
      events_data: {
        messages: [user("attachment://long"), user("attachment://escaped")],
        calls: ["attachment://long"],
      },
      attachments: { long: "the text", escaped: "attachment://long" },
    });
    const { messages, events } = await read();
    expect(messages).toEqual([user("attachment://long"), user("attachment://none")]);
    expect(events.map((event) => event.input)).toEqual([[messages[0]], [user("the text"), messages[0]]]);
    expect(events[0].call).toEqual({ request: { model: "m", contents: ["the text"] } });
  });

  test("legacy fields are brought up to date", async () => {
    const output = { choices: [{ message: { role: "assistant", content: "tc://k" }, stop_reason: "length" }] };
    const { read } = await open({
      messages: [{ role: "tool", content: "", tool_error: "No such file" }],
      events: undefined,
      transcript: { events: [modelEvent({ output, timestamp: "2024-05-06T07:08:09.5" })], content: { k: "Hello" } },
    });
    const { messages, events } = await read();
    expect(messages).toEqual([{ role: "tool", content: "", error: { type: "unknown", message: "No such file" } }]);
    expect(events[0]).toMatchObject({
      timestamp: "2024-05-06T07:08:09.5+00:00",
      output: { completion: "Hello", choices: [{ stop_reason: "max_tokens" }] },
    });
  });

  test("null fields are dropped, but not the nulls in the user's data", async () => {
    const call = { id: "c", function: "f", arguments: { a: null } };
    const message = { role: "assistant", content: "", metadata: { b: null } };
    const { read } = await open({
      messages: [{ ...message, id: null, tool_calls: [{ ...call, parse_error: null }] }],
      events: [{ event: "info", timestamp, source: null, data: null }],
    });
    const { messages, events } = await read();
    expect(messages).toEqual([{ ...message, tool_calls: [call] }]);
    expect(events).toEqual([{ event: "info", timestamp, data: null }]);
  });

  test.each([
    [{ messages: [user("a"), { role: "robot", content: "" }] }, 'messages[1].role is "robot", not one of'],
    [{ messages: [user([{ type: "text" }])] }, "messages[0].content[0].text is missing"],
    [{ events: [{ timestamp }] }, "events[0].event is missing"],
    [{ events: [modelEvent({ input_refs: [[0, 3]] })] }, "events[0].input_refs refers to [0,3] in a pool of 0"],
  ])("a malformed sample names the place: %#", async (sample, reason) => {
    await expect((await open(sample)).read()).rejects.toThrow(`sample 1 (epoch 1) is malformed: ${reason}`);
  });

  test("only what is wanted is read, and the hash is the same", async () => {
    const events = [{ event: "model" }, { event: "info", timestamp, data: 1 }];
    const { read } = await open({ messages: [user("a")], events, timelines: [{ name: "own" }] });
    const talk = await read(MESSAGES);
    const rest = await read({ messages: false, events: ["info"], timelines: true });
    expect([talk.messages, talk.events, talk.timelines]).toEqual([[user("a")], [], undefined]);
    expect(rest).toMatchObject({ messages: [], events: [events[1]], timelines: [{ name: "own" }], hash: talk.hash });
  });

  test("the index shortens long values, and a read gives them in full", async () => {
    const sample = { metadata: { essay: "word ".repeat(400), list: Array(900).fill(1) }, target: ["a", "b"] };
    const { info, read } = await open(sample);
    expect(info.metadata).toMatchObject({
      target: "a,b",
      sample_metadata: { essay: `${"word ".repeat(203)}word...`, list: "Key removed from summary (> 1k)" },
    });
    expect((await read()).info.metadata).toEqual({
      ...info.metadata,
      target: sample.target,
      sample_metadata: sample.metadata,
    });
  });

  test("no credential is copied into a transcript's fields", async () => {
    const config = { max_tokens: 5, extra_headers: { "X-Auth": "LEAK", Accept: "text/plain" } };
    const grader = { model: "m", config, args: { token: "LEAK" }, base_url: "https://u:LEAK@host.test/v1?key=LEAK" };
    const spec = {
      model_args: { api_key: "LEAK" },
      model_generate_config: config,
      model_roles: { grader },
      task_args: { secret: "a riddle's answer", openai_api_key: "LEAK" },
    };
    const { info } = await open({}, { eval: spec });
    expect(JSON.stringify(info)).not.toContain("LEAK");
    expect(info.model_options).toMatchObject({ max_tokens: 5, extra_headers: { Accept: "text/plain" } });
    expect(info.metadata.task_args.secret).toBe("a riddle's answer");
  });

  test("a transcript is found again after its log has grown, been rescored and moved", async () => {
    const { path, entry } = await open({ messages: [user("mine")] });
    const rescored = { id: 1, messages: [user("mine")], scores: { match: { value: "C" } } };
    await write(path, { samples: [{ id: 0, messages: [user("other")] }, rescored] });
    renameSync(path, `${path}.moved`);
    expect(await format.read(`${path}.moved`, entry, ALL)).toMatchObject({
      messages: [user("mine")],
      info: { score: "C" },
    });
  });

  test.each([
    ["another run", { uuid: "first" }, { samples: [{ id: 1, uuid: "another", messages: [user("other")] }] }],
    ["another evaluation", { uuid: undefined }, { eval_id: "e", samples: [{ id: 1, uuid: undefined, input: "b" }] }],
    ["nothing", {}, { samples: [] }],
  ])("a sample that %s has replaced is an error", async (_what, sample, replacement) => {
    const { path, read } = await open(sample);
    await write(path, replacement);
    await expect(read()).rejects.toThrow("no longer holds this run of sample 1 (epoch 1)");
  });
});
