import { utimesSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { writeEvalLog } from "../../test/support/inspect-log.js";
import { jsonl } from "../../test/support/sources.js";
import { transcriptsFrom } from "./collection.js";

async function listed(root, names = ["."]) {
  const found = { ids: [], paths: [], skipped: [] };
  const all = transcriptsFrom(names.map((name) => join(root, name)));
  for await (const info of all.index({ onSkip: (each) => found.skipped.push(each) })) {
    found.ids.push(info.transcript_id);
    found.paths.push(info.source_uri);
  }
  return found;
}

const chat = (id, content) => ({ id, messages: [{ role: "user", content }] });
const trajectory = (message, fields = {}) =>
  JSON.stringify({ schema_version: "ATIF-v1.7", agent: {}, steps: [{ source: "user", message }], ...fields });

test.each([
  ["chats", jsonl([chat("x", "old")]), jsonl([chat("x", "new")])],
  ["trajectories", trajectory("old", { trajectory_id: "x" }), trajectory("new", { trajectory_id: "x" })],
])("of two different %s with one id, the older is reported", async (_, older, newer) => {
  const root = folder({ "a.json": newer, "b.json": older });
  utimesSync(join(root, "b.json"), 1, 1);
  const reason = expect.stringContaining(`"x" is left out, as a different transcript in ${join(root, "a.json")}`);
  expect(await listed(root)).toEqual({
    ids: ["x"],
    paths: [join(root, "a.json")],
    skipped: [{ path: join(root, "b.json"), reason }],
  });
});

test("a file's clashes are reported together, and its other transcripts are kept", async () => {
  const root = folder({
    "a.jsonl": jsonl(["x", "y", "z", "own"].map((id) => chat(id, "old"))),
    "b.jsonl": jsonl(["x", "y", "z"].map((id) => chat(id, "new"))),
  });
  const { ids, skipped } = await listed(root);
  expect(ids).toEqual(["own", "x", "y", "z"]);
  expect(skipped.map(({ reason }) => reason)).toEqual([expect.stringContaining("The same goes for 2 more.")]);
});

const CHAT = JSON.stringify(chat("y", "hi"));

test.each([
  ["UTF-32", Buffer.from(new Uint32Array([0xfeff, ...Buffer.from(CHAT)]).buffer), "This file is UTF-32"],
  ["gzip", gzipSync(CHAT), "This file is compressed with gzip"],
  ["Windows-1251", Buffer.from(`${CHAT.replace("hi", "\xcf\xf0\xe8\xe2\xe5\xf2")}\n`, "latin1"), "UTF-8"],
  ["a fence", `\`\`\`json\n${JSON.stringify(chat("y", "hi"), null, 2)}\n\`\`\``, "Markdown fence. Remove that."],
])("a chat in %s, in a folder, is reported once with the cause", async (_, content, reason) => {
  const root = folder({ "a.jsonl": jsonl([chat("x", "hi")]), "b.jsonl": content });
  expect(await listed(root)).toMatchObject({ ids: ["x"], skipped: [{ reason: expect.stringContaining(reason) }] });
});

test("a copy of a chat, however it is spaced, and a retried Inspect sample count once in silence", async () => {
  const root = folder({ "a.jsonl": jsonl([chat("x", "hi")]), "b.json": JSON.stringify([chat("x", "hi")], null, 2) });
  for (const content of ["first", "second"]) {
    const samples = [{ id: 1, uuid: "u", messages: [{ role: "user", content }] }];
    await writeEvalLog(join(root, `${content}.eval`), { samples });
  }
  expect(await listed(root)).toMatchObject({ ids: ["x", "u"], skipped: [] });
});

const record = (isSidechain) =>
  jsonl([
    { parentUuid: null, isSidechain, sessionId: "s", type: "user", uuid: "u", message: chat("", "go").messages[0] },
  ]);

test.each([
  ["agent-a.jsonl", "s.jsonl", { "s.jsonl": record(false), "agent-a.jsonl": record(true) }],
  ["s/subagents", "s.jsonl", { "s.jsonl": record(false), "s/subagents/agent-a.jsonl": record(true) }],
  [
    "third.json",
    "first.json",
    {
      "first.json": trajectory("a", { continued_trajectory_ref: "second.json" }),
      "second.json": trajectory("b", { continued_trajectory_ref: "third.json" }),
      "third.json": trajectory("c"),
    },
  ],
])("naming %s without %s says to name the parent", async (child, parent, files) => {
  const root = folder({ ...files, "other.jsonl": jsonl([chat("other", "hi")]) });
  const advice = `Name that file instead: ${join(root, parent)}`;
  await expect(listed(root, [child])).rejects.toThrow(advice);
  expect((await listed(root, [child, "other.jsonl"])).skipped).toMatchObject([
    { reason: expect.stringContaining(advice) },
  ]);
  expect((await listed(root, [child, parent])).skipped).toEqual([]);
});
