import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { logParts, sampleMember, writeBytes, writeEvalLog, zipBytes } from "../../../test/support/inspect-log.js";
import { inspectEval } from "./format.js";

const MESSAGES = { messages: true, timelines: false };
const said = (id, content, more) => ({ id, messages: [{ role: "user", content }], ...more });
const newPath = () => join(folder(), "log.eval");
const parts = (...samples) => logParts("log.eval", { samples });
const archive = async (members, options) => writeBytes(newPath(), await zipBytes(members, options));
const start = (header) => ["_journal/start.json", { ...header, status: undefined }];

async function scan(path) {
  const found = { entries: [], texts: [], damage: [] };
  for await (const entry of inspectEval.index(path, (reason) => found.damage.push(reason))) {
    found.entries.push(entry);
    found.texts.push((await inspectEval.read(path, entry, MESSAGES)).messages[0].content);
  }
  return found;
}

test.each([{ compress: false }, { zip64: true }])("an archive written with %j opens", async (options) => {
  const { header, samples, summaries } = parts(said(1, "one"), said("é/x", "two"));
  const members = [...samples.map(sampleMember), ["summaries.json", summaries], ["header.json", header]];
  expect(await scan(await archive(members, options))).toMatchObject({ texts: ["one", "two"], damage: [] });
});

test("a retried sample counts once, as its last attempt", async () => {
  const { header, samples, summaries } = parts(said(1, "old", { uuid: "a" }), said(1, "new", { uuid: "b" }));
  const found = await scan(
    await archive([...samples.map(sampleMember), ["summaries.json", summaries], ["header.json", header]]),
  );
  expect(found).toMatchObject({ texts: ["new"], entries: [{ info: { transcript_id: "b" } }] });
});

test("an unfinished log gives its journal's samples and those flushed after it", async () => {
  const { header, samples, summaries } = parts(said(1, "a"), said(2, "old"), said(2, "b", { uuid: "x" }), said(3, "c"));
  const [first, second, ...later] = samples.map(sampleMember);
  const journal = ["_journal/summaries/1.json", summaries.slice(0, 2)];
  const found = await scan(await archive([start(header), first, second, journal, ...later]));
  expect(found).toMatchObject({ texts: ["a", "b", "c"], damage: [] });
  expect(found.entries[1].info).toMatchObject({ transcript_id: "x", metadata: { eval_status: "started" } });
});

test("a log with no samples gives nothing", async () => {
  expect(await scan(await writeEvalLog(newPath(), {}))).toEqual({ entries: [], texts: [], damage: [] });
});

test("summaries too large to unpack at once are streamed", async () => {
  const samples = Array.from({ length: 300 }, (_, id) => said(id, `text ${id}`, { input: "x".repeat(5000) }));
  expect((await scan(await writeEvalLog(newPath(), { samples }))).texts).toEqual(samples.map(({ id }) => `text ${id}`));
});

test("an id above 2^53 keeps its digits", async () => {
  const sample = '{"id":9007199254740993,"epoch":1,"input":"q","messages":[{"role":"user","content":"big"}]}';
  const members = [
    ["samples/9007199254740993_epoch_1.json", sample],
    ["summaries.json", `[${sample}]`],
  ];
  const found = await scan(await archive([...members, ["header.json", parts().header]]));
  expect(found).toMatchObject({ entries: [{ info: { task_id: "9007199254740993" } }], damage: [] });
});

test("damaged summaries are reported, and every sample is still found", async () => {
  const { header, samples } = parts(said(1, "a"), said(2, "b"));
  const found = await scan(
    await archive([...samples.map(sampleMember), ["summaries.json", '[{"id":1,"epoch":1},{'], ["header.json", header]]),
  );
  expect(found).toMatchObject({ texts: ["a", "b"], damage: [expect.stringContaining("summaries.json is malformed")] });
});

test("missing, malformed and chunked samples are named, and the rest is read", async () => {
  const { header, samples, summaries } = parts(said(1, "a"), said(2, "missing"), said(3, "chunked"));
  const found = await scan(
    await archive([
      sampleMember(samples[0]),
      ["samples/3_epoch_1/sample.json", {}],
      ["samples/4_epoch_1.json", "{"],
      ["summaries.json", summaries],
      ["header.json", header],
    ]),
  );
  expect(found.texts).toEqual(["a"]);
  expect(found.damage).toEqual([
    expect.stringContaining("1 of its samples are chunked"),
    expect.stringContaining("sample 4 (epoch 1) is malformed"),
    expect.stringContaining("does not hold: samples/2_epoch_1.json"),
  ]);
});

test.each(["messages", "metadata"])("a sample whose %s nest too deep is refused by the limit", async (field) => {
  const deep = { metadata: { a: JSON.parse("[".repeat(300) + "]".repeat(300)) } };
  const { header, samples, summaries } = parts(said(1, "a"));
  const [name, sample] = sampleMember(samples[0]);
  const messages = [{ role: "user", content: "a", ...(field === "messages" && deep) }];
  const stored = { id: 1, epoch: 1, messages, output: {}, uuid: sample.uuid, ...(field === "metadata" && deep) };
  const path = await archive([
    [name, stored],
    ["summaries.json", summaries],
    ["header.json", header],
  ]);
  await expect(scan(path)).rejects.toThrow("sample 1 (epoch 1) is malformed: This nests deeper than the limit of 256");
});

test("a file that is no readable log is refused with the reason", async () => {
  const whole = readFileSync(await writeEvalLog(newPath(), { samples: [said(1, "a")] }));
  await expect(scan(writeBytes(newPath(), ""))).rejects.toThrow("the file is empty");
  await expect(scan(writeBytes(newPath(), whole.subarray(0, -30)))).rejects.toThrow("cut off");
  await expect(scan(await archive([["notes.txt", "hi"]]))).rejects.toThrow("neither header.json");
  await expect(scan(await writeEvalLog(newPath(), { version: 4 }))).rejects.toThrow("version 4");
});

test("a changed byte in a sample is an error, not other text", async () => {
  const { header, samples, summaries } = parts(said(1, "innocent"));
  const members = [sampleMember(samples[0]), ["summaries.json", summaries], ["header.json", header]];
  const path = await archive(members, { compress: false });
  writeFileSync(path, readFileSync(path, "latin1").replace("innocent", "insolent"), "latin1");
  await expect(scan(path)).rejects.toThrow("samples/1_epoch_1.json is damaged (its checksum is wrong)");
});

test("a summary of another run of the sample does not lead to this one", async () => {
  const { header, samples, summaries } = parts(said(1, "a", { uuid: "first-run" }), said(1, "b", { uuid: "rerun" }));
  const members = [sampleMember(samples[1]), ["summaries.json", [summaries[0]]], ["header.json", header]];
  await expect(scan(await archive(members))).rejects.toThrow("no longer holds this run of sample 1");
});
