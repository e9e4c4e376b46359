import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { withFile } from "../../src/storage/files.js";
import { readZipDirectory } from "../../src/storage/zip-directory.js";
import { inspectEval, inspectJson } from "../../src/transcripts/inspect/format.js";
import { folder, testData } from "../support/folders.js";
import { writeEvalLog, writeJsonLog } from "../support/inspect-log.js";
import { python } from "../support/python.js";

/** Scout passes over a .json log whose name does not start with a time. */
const STAMP = "2025-01-02T03-04-05";
const filesIn = (root) => readdirSync(root).map((name) => join(root, name));
const formatOf = (path) => (path.endsWith(".eval") ? inspectEval : inspectJson);
const plain = (value) => JSON.parse(JSON.stringify(value, (_key, item) => (Number.isNaN(item) ? "NaN" : item)));

async function readAll(path) {
  const found = [];
  for await (const entry of formatOf(path).index(path, (reason) => expect.unreachable(reason))) {
    const loaded = await formatOf(path).read(path, plain(entry), { messages: true, events: "all", timelines: true });
    found.push(plain({ ...loaded, indexed: entry.info }));
  }
  return found;
}

/** Python fills in defaults that old logs lack, and respells times: this keeps of `theirs` what `ours` has. */
function restricted(theirs, ours) {
  if (Array.isArray(theirs)) return theirs.map((item, index) => restricted(item, ours?.[index]));
  if (typeof theirs === "string" && /^\d{4}-\d\d-\d\dT/.test(theirs) && Date.parse(theirs) === Date.parse(ours)) {
    return ours;
  }
  if (typeof theirs !== "object" || theirs === null || typeof ours !== "object" || ours === null) return theirs;
  return Object.fromEntries(Object.keys(ours).map((name) => [name, restricted(theirs[name], ours[name])]));
}

function expectSameContent(ours, theirs, adapt = (expected, _actual) => expected) {
  expect(ours).toHaveLength(theirs.length);
  for (const sample of theirs) {
    const own = ours.find(({ indexed }) => indexed.task_id === sample.id && indexed.task_repeat === sample.epoch);
    expect(own.messages).toEqual(adapt(sample.messages, own.messages));
    expect(own.events).toEqual(adapt(sample.events, own.events));
  }
}

function expectSameFields(ours, theirs) {
  expect(ours).toHaveLength(theirs.length);
  for (const { info, metadata } of theirs) {
    const own = ours.find(({ indexed }) => indexed.transcript_id === info.transcript_id);
    // Scout counts a sample that could not be scored as a failure.
    const unscored = Object.values(metadata.scores ?? {})[0]?.value === "NaN";
    expect(own.indexed).toEqual({ ...info, success: unscored ? undefined : info.success });
    const { scores, ...rest } = metadata;
    expect(own.info.metadata).toEqual({ ...rest, scores: restricted(scores, own.info.metadata.scores) });
  }
}

describe("logs written by the current Inspect AI", () => {
  const logs = {};
  let theirs;

  beforeAll(async () => {
    const crashed = folder();
    const [finished, signal] = await Promise.all([
      python("write_inspect_logs", { folder: folder(), formats: ["eval", "json"] }),
      python("write_inspect_logs", { folder: crashed, formats: ["eval"], kill: "last" }).catch((error) => error.signal),
    ]);
    expect(signal).toBe("SIGKILL");
    [logs.eval, logs.json] = finished;
    logs.killed = filesIn(crashed).find((path) => path.endsWith(".eval"));
    const samples = [{ id: 1, messages: [{ role: "user", content: "Hi" }], scores: { match: { value: "C" } } }];
    logs.builtEval = await writeEvalLog(join(folder(), "built.eval"), { samples });
    logs.builtJson = await writeJsonLog(join(folder(), `${STAMP}_built.json`), { samples });
    theirs = await python("read_inspect_logs", { logs: Object.values(logs) });
  });

  test("use zstd, pools and attachments, and the killed run has no header", async () => {
    const killed = await withFile(logs.killed, readZipDirectory);
    expect(killed.get("samples/1_epoch_1.json").method).toBe(93);
    expect(killed.has("header.json")).toBe(false);
    expect(theirs[logs.killed].samples).toHaveLength(5);
    expect(theirs[logs.eval].samples).toHaveLength(12);
    const written = readFileSync(logs.json, "utf8");
    for (const feature of ['"input_refs"', '"call_refs"', '"attachment://', ": NaN"])
      expect(written).toContain(feature);
  });

  test.each(["eval", "json", "killed"])("%s: messages and events are those of its own reader", async (kind) => {
    expectSameContent(await readAll(logs[kind]), theirs[logs[kind]].samples);
  });

  test.each(["eval", "json", "killed", "builtEval", "builtJson"])("%s: fields are Scout's", async (kind) => {
    expectSameFields(await readAll(logs[kind]), theirs[logs[kind]].transcripts);
  });

  test("a stored timeline comes back as it was written", async () => {
    const [first] = await readAll(logs.eval);
    expect(first.timelines.map((timeline) => timeline.name)).toEqual(["own"]);
  });
});

describe("public logs of older versions", () => {
  let theirs;
  let logs;

  beforeAll(async () => {
    const renamed = filesIn(testData("inspect-json")).map((path) => [`${STAMP}_${basename(path)}`, readFileSync(path)]);
    logs = [...filesIn(testData("inspect")), ...filesIn(folder(Object.fromEntries(renamed)))];
    theirs = await python("read_inspect_logs", { logs });
  });

  test("the .eval logs hold 218 distinct transcripts", async () => {
    const found = (await Promise.all(filesIn(testData("inspect")).map(readAll))).flat();
    expect(new Set(found.map(({ indexed }) => indexed.transcript_id)).size).toBe(218);
  });

  test("each .json log is recognised by its content", () => {
    for (const path of filesIn(testData("inspect-json"))) {
      expect(inspectJson.recognises("log.json", readFileSync(path))).toBe(true);
    }
  });

  test("each gives Inspect's messages and events", async () => {
    for (const path of logs) expectSameContent(await readAll(path), theirs[path].samples, restricted);
  });

  test("each gives Scout's fields", async () => {
    for (const path of logs) expectSameFields(await readAll(path), theirs[path].transcripts);
  });

  test("a log of a future version is refused by that version", async () => {
    await expect(readAll(testData("inspect-refused", "log_version_3.json"))).rejects.toThrow("version 4 Inspect log");
  });
});
