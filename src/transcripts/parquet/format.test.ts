import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { EVERYTHING, openSource, recognised } from "../../../test/support/sources.js";
import { sqlString, withDatabase } from "../../sql/database.js";
import { parquetDatabase } from "./format.js";
import { windowsOf } from "./layout.js";
import { appendToDatabase } from "./write.js";

const message = (id) => ({ id, role: "user", content: `text ${id}` });
const transcript = (id, fields = {}) => ({
  ...{ transcript_id: id, metadata: {}, messages: [message(id)], events: [], timelines: [] },
  ...fields,
});
const modelEvent = (input) => ({
  event: "model",
  uuid: `e${input.length}`,
  timestamp: "2026-01-01T00:00:00Z",
  input,
  ...{ tools: [], tool_choice: "auto", config: {} },
  output: { model: "m", choices: [], completion: "" },
  call: { request: { model: "m", messages: input } },
});
async function* stream(items) {
  yield* items;
}
async function roundTrip(transcripts) {
  const { files } = await appendToDatabase(join(folder(), "split=[a]"), stream(transcripts));
  return { path: files[0], ...(await openSource(parquetDatabase, files[0])) };
}
async function parquet(select, path = join(folder(), "t.parquet")) {
  await withDatabase((database) => database.run(`COPY (${select}) TO ${sqlString(path)} (FORMAT parquet)`));
  return path;
}

test("fields, metadata, messages and events come back as they were written", async () => {
  const info = {
    transcript_id: "a",
    task_repeat: 2,
    score: 0.5,
    success: false,
    agent_args: { x: [1] },
    date: "2026-01-01",
  };
  const metadata = { n: 1, tags: ["x"], "odd \"name'": "[not json", when: "2026-01-01T00:00:00Z" };
  const score = { event: "score", uuid: "s", timestamp: "2026-01-01T00:00:00Z", score: { value: Number.NaN } };
  const events = [modelEvent([message("1")]), modelEvent([message("1"), message("2")]), score];
  const { first, transcripts } = await roundTrip([
    transcript("a", { ...info, metadata, events }),
    transcript("b", { metadata: { n: 1.5 } }),
  ]);
  expect(first.info).toEqual({ ...info, metadata });
  expect([first.messages, first.events]).toEqual([[message("a")], events]);
  expect(transcripts[1].info).toEqual({ transcript_id: "b", metadata: { n: 1.5 } });
});

test("metadata whose name is reserved, or differs from another only in case, is kept under a prefix", async () => {
  const metadata = { model: "x", Filename: "f", key: 1, KEY: 2, metadata_model: "y" };
  const { first } = await roundTrip([transcript("a", { model: "m", metadata })]);
  expect(first.info).toMatchObject({
    model: "m",
    metadata: { metadata_metadata_model: "x", metadata_Filename: "f", key: 1, metadata_KEY: 2, metadata_model: "y" },
  });
});

test("each message is stored once however many model calls saw it", async () => {
  const messages = Array.from({ length: 200 }, (_, index) => message(String(index)));
  const events = messages.map((_, index) => modelEvent(structuredClone(messages.slice(0, index + 1))));
  const { path } = await roundTrip([transcript("a", { events })]);
  await withDatabase(async (database) => {
    const copy = join(folder({ "c.parquet": readFileSync(path) }), "c.parquet");
    for await (const row of database.rows(`SELECT events || events_data AS text FROM ${sqlString(copy)}`)) {
      expect(row.text.match(/"text 0"/g)).toHaveLength(2);
    }
  });
});

test("adding nothing writes nothing, and the index is not a transcript file", async () => {
  const root = folder();
  await appendToDatabase(root, stream([transcript("a")]));
  const before = [readdirSync(root, { recursive: true }), statSync(root).mtimeMs];
  expect(await appendToDatabase(root, stream([]))).toEqual({ added: 0, files: [] });
  expect([readdirSync(root, { recursive: true }), statSync(root).mtimeMs]).toEqual(before);
  const [index] = readdirSync(join(root, "_index"));
  expect(await recognised(parquetDatabase, join(root, "_index", index))).toBe(false);
});

test("an old layout opens, and a row with no id is reported", async () => {
  const path = await parquet(`SELECT unnest(['a', NULL]) AS transcript_id, 'sums' AS task_name, 'True' AS score,
    '[{"role": "user", "content": "hi", "id": null}]' AS messages`);
  const { first, damage } = await openSource(parquetDatabase, path);
  expect([first.info.task_set, first.info.score, first.messages[0].content]).toEqual(["sums", true, "hi"]);
  expect(damage).toEqual([expect.stringContaining("Row 2")]);
});

test("every row is found across windows, and a replaced file gives an error", async () => {
  const select = (from) => `SELECT i::VARCHAR AS transcript_id, '[{"role":"user","content":"' || i || '"}]' AS messages
    FROM range(${from}, 5000) t(i)`;
  const path = await parquet(select(0));
  const { transcripts, first } = await openSource(parquetDatabase, path);
  expect(transcripts.filter(({ info, messages }) => messages[0].content === info.transcript_id)).toHaveLength(5000);
  await parquet(select(1), path);
  await expect(parquetDatabase.read(path, first.entry, EVERYTHING)).rejects.toThrow("has changed");
});

test("small row groups share a window, and a large one is split", () => {
  const small = { rows: 25, bytes: 3 << 20 };
  const ranges = windowsOf([small, small, small, { rows: 10, bytes: 16 << 20 }]).map(({ from, to }) => [from, to]);
  expect(ranges.join(" ")).toBe("0,50 50,75 75,80 80,85");
});

test.each([
  "SELECT 'a' AS transcript_id, 'k' AS scanner_key, '' AS input",
  "SELECT 'a' AS transcript_id, true AS target",
  "SELECT 'q' AS question",
])("other tables are not recognised: %s", async (select) => {
  expect(await recognised(parquetDatabase, await parquet(select))).toBe(false);
});

test("a file that is cut short is reported", async () => {
  const bytes = readFileSync((await roundTrip([transcript("a")])).path);
  const path = join(folder({ "t.parquet": bytes.subarray(0, -20) }), "t.parquet");
  await expect(openSource(parquetDatabase, path)).rejects.toThrow("cut short");
});

test("a row that nests too deeply is refused by the limit", async () => {
  const path = await parquet("SELECT 't' AS transcript_id, repeat('[', 300) || repeat(']', 300) AS messages");
  await expect(openSource(parquetDatabase, path)).rejects.toThrow(/"messages" .* limit of 256 levels/);
});
