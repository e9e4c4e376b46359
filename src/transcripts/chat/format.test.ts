import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { jsonl, openSource, recognised, said } from "../../../test/support/sources.js";
import { chat } from "./format.js";

const talk = (question) => [
  { role: "user", content: question },
  { role: "assistant", content: "é" },
];
const pretty = (value) => JSON.stringify(value, null, 2);
const write = (content, name = "c.json") => join(folder({ [name]: content }), name);
const open = (content, name = undefined) => openSource(chat, write(content, name));
const [a, b] = [talk("a"), talk("b")];

test.each([
  ["an array of messages", pretty(a), 1],
  ["an array of messages on one line", JSON.stringify(a), 1],
  ["an object", pretty({ messages: a }), 1],
  ["an object whose messages come after the head", pretty({ tools: "x".repeat(100_000), messages: a }), 1],
  ["a message to a line", jsonl(a), 1],
  ["an array of objects", pretty([{ messages: a }, { messages: b }]), 2],
  ["an array of objects on one line", JSON.stringify([{ messages: a }, { messages: b }]), 2],
  ["an array of arrays", pretty([a, b]), 2],
  ["lines of objects", jsonl([{ messages: a }, { messages: b }]), 2],
  ["lines of arrays", jsonl([a, b]), 2],
  ["lines that name their conversation", jsonl([a, b].flatMap((m, n) => m.map((x) => ({ ...x, session_id: n })))), 2],
])("%s opens, also with a byte-order mark, CRLF, UTF-16 or capitals in a role", async (_name, content, count) => {
  const windows = `\ufeff${content.replaceAll("\n", "\r\n")}`;
  const shouted = content.replaceAll('"user"', '"User "');
  for (const text of [content, windows, Buffer.from(windows, "utf16le"), shouted]) {
    const { transcripts, damage, ids } = await open(text);
    expect(transcripts.map(({ messages }) => said(messages))).toEqual([a, b].slice(0, count).map(said));
    expect([damage, new Set(ids).size]).toEqual([[], count]);
  }
});

test("OpenAI, Anthropic and Inspect spellings of one exchange give the same messages", async () => {
  const thought = { type: "reasoning", reasoning: "hm" };
  const inspect = [
    { role: "system", content: "rules" },
    { role: "assistant", content: [thought], tool_calls: [{ id: "c", function: "add", arguments: { x: 1 } }] },
    { role: "tool", content: "2", tool_call_id: "c", function: "add" },
    { role: "user", content: [{ type: "image", image: "data:image/png;base64,AA" }] },
  ];
  const openai = [
    { role: "developer", content: [{ type: "text", text: "rules" }] },
    {
      role: "assistant",
      reasoning_content: "hm",
      tool_calls: [{ id: "c", function: { name: "add", arguments: '{"x":1}' } }],
    },
    { role: "tool", content: "2", tool_call_id: "c" },
    { role: "user", content: [{ type: "image_url", image_url: { url: "data:image/png;base64,AA" } }] },
  ];
  const use = { type: "tool_use", id: "c", name: "add", input: { x: 1 } };
  const image = { type: "image", source: { type: "base64", media_type: "image/png", data: "AA" } };
  const anthropic = [
    { role: "assistant", content: [{ type: "thinking", thinking: "hm" }, use] },
    { role: "user", content: [{ type: "tool_result", tool_use_id: "c", content: "2" }, image] },
  ];
  const { transcripts } = await open(jsonl([inspect, openai, { system: "rules", messages: anthropic }]));
  expect(transcripts).toHaveLength(3);
  for (const { messages, events } of transcripts) {
    expect(messages).toMatchObject(inspect);
    expect(events).toMatchObject([{ input: [inspect[0]] }, { function: "add", result: "2" }]);
  }
});

test("other keys become fields when their type fits, and metadata when not", async () => {
  const { first } = await open(
    pretty({ id: "x", model: "m", score: 1, success: "yes", metadata: { k: 1 }, messages: a }),
  );
  expect(first.info).toMatchObject({ transcript_id: "x", model: "m", score: 1, metadata: { success: "yes", k: 1 } });
});

test("repeated ids, row numbers and identical conversations do not collide", async () => {
  const rows = jsonl([{ id: "x" }, { id: "x" }, { id: 1 }, {}, {}].map((row) => ({ ...row, messages: a })));
  const [one, two] = [await open(rows, "one.jsonl"), await open(rows, "two.jsonl")];
  expect(one.ids.slice(0, 2)).toEqual(["x", "x#2"]);
  expect(new Set([...one.ids.slice(2), ...two.ids.slice(2)]).size).toBe(6);
  expect(one.transcripts[2].info.task_id).toBe("1");
  expect((await open(rows, "one.jsonl")).ids).toEqual(one.ids);
});

const CUT = ["Line 3 is cut off, so its conversation is left out."];

test.each([
  [a, []],
  [[{ messages: a }], CUT],
  [[a], CUT],
])("appending lines keeps the first transcript's id", async (lines, damage) => {
  const path = write(jsonl(lines), "c.jsonl");
  const before = await openSource(chat, path);
  appendFileSync(path, `${jsonl(lines)}{"ro`);
  const after = await openSource(chat, path);
  expect([after.ids[0], after.damage]).toEqual([before.ids[0], damage]);
});

test("what is not a conversation or a message is reported with its place", async () => {
  const rows = jsonl([{ messages: a }, { other: 1 }, { messages: [...a, { role: "narrator", content: "x" }] }]);
  const { ids, damage } = await open(`{"messages": [{"ro\n${rows}`, "c.jsonl");
  expect(ids).toHaveLength(2);
  expect(damage.map((reason) => reason.slice(0, 18))).toEqual([
    "Line 1 is not vali",
    'Line 3 has no "mes',
    "Line 4: message 3 ",
  ]);
});

test.each([pretty([a, b]), pretty({ messages: a }), JSON.stringify({ messages: a }), JSON.stringify(a)])(
  "a document that is cut short is an error",
  (json) => expect(open(json.slice(0, -8))).rejects.toThrow(),
);

test.each([
  pretty({ name: "pkg", scripts: {} }),
  pretty({ messages: ["hello"] }),
  pretty([{ role: "user", name: "Ann" }]),
  jsonl([{ input: a, target: "x" }]),
  jsonl([{ id: "t", target: true }]),
  `[A link](x)\n\n${jsonl(a)}`,
  "",
])("an unrelated file is not recognised", async (content) => {
  expect(await recognised(chat, write(content))).toBe(false);
});
