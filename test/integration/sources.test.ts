import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { atif } from "../../src/transcripts/atif/format.js";
import { claudeCode } from "../../src/transcripts/claude-code/format.js";
import { inspectEval } from "../../src/transcripts/inspect/format.js";
import { parquetDatabase } from "../../src/transcripts/parquet/format.js";
import { appendToDatabase } from "../../src/transcripts/parquet/write.js";
import { folder, testData } from "../support/folders.js";
import { python } from "../support/python.js";
import { openSource, recognised, said } from "../support/sources.js";

const LOG = "2025-11-07T10-59-47-05-00_websearch-addition-problem_LqPDntDnkk4h2fSqQ8i6CE.eval";
const [ours, theirs, extended, healed] = [folder(), folder(), folder(), folder()];
const idOf = ({ info }) => info.transcript_id;
const byId = (transcripts) => Object.fromEntries(transcripts.map((transcript) => [idOf(transcript), transcript]));

async function openFolder(format, root) {
  const all = [];
  for (const entry of readdirSync(root, { withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const { transcripts, damage } = await openSource(format, join(root, entry.name));
    expect(damage).toEqual([]);
    all.push(...transcripts);
  }
  return all;
}

async function* whole(transcripts) {
  for (const { info, messages, events } of transcripts) yield { ...info, messages, events, timelines: [] };
}

/** Python spells the same instant differently, and fills in defaults. */
function comparable(value) {
  return JSON.parse(JSON.stringify(value), (key, item) => {
    if (key === "timestamp" || key === "completed") return Date.parse(item);
    return item === null || key === "working_start" ? undefined : item;
  });
}

/** Scout finds a sub-agent only by a hexadecimal id, as real ones are and the sample's is not. */
function projectFolder() {
  const hex = (text) => text.replaceAll("atest01", "a0b1c2d");
  const read = (name) => [hex(name), hex(readFileSync(testData("claude-code", name), "utf8"))];
  return folder(Object.fromEntries(readdirSync(testData("claude-code")).map(read)));
}

let sessions = [];
let trajectories = [];
let written = [];
let scout = {};

beforeAll(async () => {
  const project = projectFolder();
  sessions = await openFolder(claudeCode, project);
  trajectories = await openFolder(atif, testData("atif"));
  const samples = (await openSource(inspectEval, testData("inspect", LOG))).transcripts;
  written = [...sessions, ...trajectories, ...samples];
  await appendToDatabase(ours, whole(written.slice(0, 5)));
  await appendToDatabase(ours, whole(written.slice(5)));

  scout = await python("sources", {
    sessions: { claude_code: project },
    trajectories: { atif: testData("atif") },
    ours: { database: ours },
    theirs: { database: theirs, insert: [project, testData("inspect", LOG)] },
  });

  cpSync(theirs, extended, { recursive: true });
  await appendToDatabase(extended, whole(trajectories));
  cpSync(extended, healed, { recursive: true });
  for (const name of readdirSync(join(healed, "_index"))) {
    if (name.startsWith("index_")) rmSync(join(healed, "_index", name));
  }
  await appendToDatabase(healed, whole([]));
  const later = await python("sources", {
    extended: { database: extended },
    healed: { database: healed },
    again: { database: ours, insert: [testData("inspect", LOG), testData("inspect", "log_formats.eval")] },
  });
  Object.assign(scout, later);
});

test.each([
  ["test-session-001", "test-session-001"],
  ["test-session-002", "test-session-002"],
  ["test-session-003", "test-session-003-0"],
  ["test-session-003-1", "test-session-003-1"],
  ["test-session-004", "test-session-004"],
  ["test-session-005", "test-session-005"],
])("Claude Code session %s has the fields and main conversation that Scout gives it", (id, scoutId) => {
  const [mine, peer] = [byId(sessions)[id], byId(scout.sessions)[scoutId]];
  const { source_type, source_id, date, task_id, agent, model, message_count, total_tokens, metadata } = peer.info;
  const fields = { source_type, source_id, date, task_id, agent, model, message_count, total_tokens, metadata };
  expect(mine.info).toMatchObject(fields);
  expect(said(mine.messages.filter((message) => !message.metadata?.agent))).toEqual(said(peer.messages));
  const calls = ({ events }) =>
    events.filter(({ event }) => event === "model").map(({ input, output }) => [said(input), output.usage]);
  expect(calls(mine)).toEqual(calls(peer));
});

test("over the whole folder, the same messages and tokens are found, though Scout joins sessions by slug", () => {
  const total = (transcripts, field) => transcripts.reduce((sum, { info }) => sum + info[field], 0);
  for (const field of ["message_count", "total_tokens"])
    expect(total(sessions, field)).toBe(total(scout.sessions, field));
});

test("Inspect's timeline builder sees the sub-agent in our events as it does in Scout's", () => {
  const { agents } = byId(scout.ours)["test-session-004"];
  expect(agents).toEqual([{ name: "explore", agents: [] }]);
  expect(agents).toEqual(byId(scout.sessions)["test-session-004"].agents);
});

test("ATIF trajectories have the ids, fields and messages that Scout gives them", () => {
  expect(trajectories.map(idOf).sort()).toEqual(scout.trajectories.map(idOf).sort());
  for (const peer of scout.trajectories) {
    const mine = byId(trajectories)[idOf(peer)];
    const { metadata, total_time, ...fields } = peer.info;
    expect(mine.info).toMatchObject(fields);
    expect(said(mine.messages)).toEqual(said(peer.messages));
  }
});

test("Scout reads from our database what we wrote", () => {
  expect(scout.ours.map(idOf).sort()).toEqual(written.map(idOf).sort());
  for (const { info, messages, events } of written) {
    const peer = byId(scout.ours)[info.transcript_id];
    expect(peer.info).toEqual(comparable(info));
    expect(comparable(peer.messages)).toMatchObject(comparable(messages));
    expect(comparable(peer.events)).toMatchObject(comparable(events));
  }
});

test("we read from Scout's database what Scout does", async () => {
  const mine = await openFolder(parquetDatabase, theirs);
  expect(mine.map(idOf).sort()).toEqual(scout.theirs.map(idOf).sort());
  for (const { info, messages, events } of scout.theirs) {
    const found = byId(mine)[info.transcript_id];
    expect(found.info).toEqual(info);
    expect(comparable(found.messages)).toEqual(comparable(messages));
    expect(comparable(found.events)).toEqual(comparable(events));
  }
});

test.each(["extended", "healed"])("Scout sees the rows that we add to its database (%s)", (name) => {
  expect(scout[name].map(idOf).sort()).toEqual([...scout.theirs, ...trajectories].map(idOf).sort());
  for (const mine of trajectories) expect(said(byId(scout[name])[idOf(mine)].messages)).toEqual(said(mine.messages));
});

test("Scout adds to our database only what is new", () => {
  expect(scout.again).toHaveLength(written.length + 1);
});

test("Scout's scan results are not a database", async () => {
  const path = testData("scout-scan", "scan_id=JzvEPBFB4aVpCU93FFbiFT", "word_counter.parquet");
  expect(await recognised(parquetDatabase, path)).toBe(false);
});
