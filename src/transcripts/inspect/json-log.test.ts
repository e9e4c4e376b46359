import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { logParts } from "../../../test/support/inspect-log.js";
import { canonicalJson } from "../../core/json.js";
import { inspectJson } from "./format.js";

const { header, samples } = logParts("log.json", {
  samples: ["one", "two"].map((content, id) => ({ id, messages: [{ role: "user", content }] })),
});
const LOG = JSON.stringify({ ...header, samples }, null, 2);

async function scan(text, found = { infos: [], texts: [], damage: [] }) {
  const path = join(folder({ "log.json": text }), "log.json");
  for await (const entry of inspectJson.index(path, (reason) => found.damage.push(reason))) {
    found.infos.push(entry.info);
    found.texts.push((await inspectJson.read(path, entry, { messages: true, timelines: false })).messages[0].content);
  }
  return found;
}

test.each([
  ["a byte order mark", `\uFEFF${LOG}`],
  ["UTF-16", Buffer.from(`\uFEFF${LOG}`, "utf16le")],
  ["sorted keys", canonicalJson({ ...header, samples })],
])("a log with %s is recognised and read", async (_name, text) => {
  expect(inspectJson.recognises("log.json", Buffer.from(text))).toBe(true);
  const found = await scan(text);
  expect(found.texts).toEqual(["one", "two"]);
  expect(found.infos[0].metadata.eval_status).toBe("success");
});

test("a log that is cut off gives the samples before the cut, then the reason", async () => {
  const found = { infos: [], texts: [], damage: [] };
  await expect(scan(LOG.slice(0, LOG.indexOf("two")), found)).rejects.toThrow("cut off");
  expect(found.texts).toEqual(["one"]);
});

test("a malformed sample is reported, and the others are read", async () => {
  const found = await scan(JSON.stringify({ ...header, samples: [{ id: 7 }, ...samples] }));
  expect(found).toMatchObject({ texts: ["one", "two"], damage: [expect.stringContaining("epoch is missing")] });
});

test("null samples are no samples", async () => {
  expect((await scan(JSON.stringify({ ...header, samples: null }))).infos).toEqual([]);
});

test("a future version is refused by name, whatever else has changed", async () => {
  await expect(scan('{"version":3,"everything":"else"}')).rejects.toThrow("version 3 Inspect log");
});

test("the single score of an old log takes its scorer's name", async () => {
  const old = {
    ...header,
    results: { scorer: { name: "match" } },
    samples: [{ ...samples[0], score: { value: "C" } }],
  };
  const [info] = (await scan(JSON.stringify(old))).infos;
  expect(info).toMatchObject({ score: "C", success: true, metadata: { score_match: "C" } });
});

test.each([
  [true, "log.json", LOG.slice(0, 45)],
  [true, "2025-01-02T03-04-05+00-00_task_id.json", "junk"],
  [false, "log.txt", LOG],
  [false, "logs.json", JSON.stringify({ "a.eval": header })],
  [false, "eval-set.json", '{"eval_set_id":"x","tasks":[]}'],
  [false, "reply.json", '{"version":2,"status":"success","data":[]}'],
  [false, "settings.json", '{"eval":{"task":"x"}}'],
])("recognition is %s for %s", (expected, name, text) => {
  expect(inspectJson.recognises(name, Buffer.from(text))).toBe(expected);
});
