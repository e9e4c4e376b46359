import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { jsonl, said } from "../../test/support/sources.js";
import { catalog } from "./catalog.js";
import { readTranscript } from "./read.js";

const claude = (text, uuid = "u") => ({ type: "user", uuid, sessionId: "s", message: { content: text } });
const codex = (content) => ({ type: "response_item", payload: { type: "message", role: "user", content } });
const chat = (content) => ({ id: "007", messages: [{ role: "user", content }] });
const atif = (message) => ({ schema_version: "ATIF-v1.7", trajectory_id: "t", steps: [{ source: "user", message }] });
const pretty = (value) => `${JSON.stringify(value, null, 1)}\n`;
const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);

const FORMATS = [
  ["Claude Code", "a.jsonl", (text) => jsonl([{ type: "summary", leafUuid: "u" }, claude(text)])],
  ["Codex", "a.jsonl", (text) => jsonl([{ type: "session_meta", payload: { id: "t" } }, codex(text)])],
  ["chat lines", "a.jsonl", (text) => jsonl([{ messages: [] }, chat(text)])],
  ["a chat array", "a.json", (text) => pretty([chat(text)])],
  ["a chat object", "a.json", (text) => pretty(chat(text))],
  ["ATIF", "a.json", (text) => pretty(atif(text))],
];

/** Through a folder, where a file that is not recognised would be passed over in silence. */
async function read(name, content, wanted = { messages: "all" }) {
  const [messages, skipped] = [[], []];
  const root = folder({ [join("mes données", name)]: content });
  for await (const entry of catalog([root], ({ reason }) => skipped.push(reason)))
    messages.push(...(await readTranscript(entry, wanted)).transcript.messages);
  return { messages, skipped: skipped.join("\n") };
}

test.each(FORMATS)("%s reads the same however it was saved", async (_format, name, write) => {
  const text = write("Café?");
  const clean = await read(name, text);
  expect(said(clean.messages)).toEqual(["user: Café?"]);
  for (const content of [
    Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
    Buffer.from(text, "latin1"),
    text.replaceAll("\n", "\r"),
    text.replaceAll("\n", "\n \n"),
  ]) {
    expect(await read(name, content)).toEqual(clean);
  }
});

test.each(FORMATS)(
  "%s says why a record is left out, even on a last line with no ending",
  async (_format, name, write) => {
    const skipped = async (content) => (await read(name, content)).skipped;
    const text = write("X").trimEnd();
    expect(await skipped(Buffer.from(text.replace("X", "\xcf\xf0\xe8\xe2\xe5\xf2"), "latin1"))).toMatch(
      /Save the file as UTF-8/,
    );
    expect(await skipped(text.replace('"X"', nested(100_000)))).toMatch(/limit of 256 levels/);
    expect(await skipped(text.replace('"X"', '"X",'))).toMatch(/is not valid JSON/);
  },
);

test.each(["```json", "// exported"])("a JSON file that opens with %s is reported", async (line) => {
  expect((await read("a.json", `${line}\n${pretty(atif("a"))}`)).skipped).toContain(`found "${line[0]}"`);
});

test("a tool call's arguments that nest too deeply stay text", async () => {
  const text = `{"a":${nested(10_000)}}`;
  const message = { role: "assistant", tool_calls: [{ function: { name: "f", arguments: text } }] };
  expect((await read("a.jsonl", jsonl([message]))).messages[0].tool_calls[0].arguments).toEqual({ input: text });
});

test("a conversation too long for its model events still gives its messages", async () => {
  const content = jsonl([{ messages: Array(10_100).fill({ role: "assistant", content: "a" }) }]);
  expect((await read("a.jsonl", content)).messages).toHaveLength(10_100);
  await expect(read("a.jsonl", content, { events: ["model"] })).rejects.toThrow("limit of 50,000,000 messages");
});
