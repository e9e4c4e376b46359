import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { openSource, said } from "../../../test/support/sources.js";
import { atif } from "./format.js";

const trajectory = (steps, fields = {}) => ({ schema_version: "ATIF-v1.7", agent: { name: "bot" }, steps, ...fields });
const user = (message, fields = {}) => ({ source: "user", message, ...fields });
const agent = (message, fields = {}) => ({ source: "agent", message, ...fields });
const delegating = (reference) =>
  agent("", {
    tool_calls: [{ tool_call_id: "c", function_name: "delegate", arguments: {} }],
    observation: { results: [{ source_call_id: "c", content: "back", subagent_trajectory_ref: [reference] }] },
  });
const write = (files) =>
  folder(Object.fromEntries(Object.entries(files).map(([name, value]) => [name, JSON.stringify(value, null, 1)])));
const open = (root, name = "t.json") => openSource(atif, join(root, name));

test("a continuation is part of the run, and its copied context is said once", async () => {
  const copied = { is_copied_context: true };
  const root = write({
    "t.json": trajectory([user("task"), agent("one")], { session_id: "s", continued_trajectory_ref: "next.json" }),
    "next.json": trajectory([user("task", copied), user("handoff", copied), agent("two")], {
      final_metrics: { total_prompt_tokens: 7, total_completion_tokens: 2 },
    }),
  });
  const { first } = await open(root);
  expect(said(first.messages)).toEqual(["user: task", "assistant: one", "user: handoff", "assistant: two"]);
  expect(first.events.map(({ event }) => event)).toEqual(["model", "compaction", "model"]);
  expect(first.info).toMatchObject({ transcript_id: "s-t", total_tokens: 9, message_count: 4 });
  expect((await open(root, "next.json")).ids).toEqual([]);
});

test("sub-agents in files and embedded ones become agent spans", async () => {
  const embedded = trajectory([agent("inner")], { trajectory_id: "e" });
  const steps = [delegating({ trajectory_path: "sub/a.json" }), delegating({ trajectory_id: "e" })];
  const root = write({
    "t.json": trajectory(steps, { subagent_trajectories: [embedded] }),
    "sub/a.json": trajectory([agent("filed")]),
  });
  const { first } = await open(root);
  expect(first.messages.map(({ content }) => content)).toEqual(["", "filed", "back", "", "inner", "back"]);
  expect(first.events.filter(({ type }) => type === "agent")).toHaveLength(2);
  expect((await open(root, "sub/a.json")).ids).toEqual([]);
});

test("a reference that is missing, or outside the folder, is listed and not followed", async () => {
  const steps = [delegating({ trajectory_path: "gone.json" }), delegating({ trajectory_path: "../far.json" })];
  const root = write({ "a/t.json": trajectory(steps), "far.json": trajectory([user("far")]) });
  expect((await open(root, "a/t.json")).first.info.metadata.missing_references).toEqual(["gone.json", "../far.json"]);
  expect((await open(root, "far.json")).ids).toHaveLength(1);
});

test("files that continue each other in a ring are not lost", async () => {
  const root = write({
    "t.json": trajectory([user("a")], { continued_trajectory_ref: "u.json" }),
    "u.json": trajectory([user("b")], { continued_trajectory_ref: "t.json" }),
  });
  expect(said((await open(root)).first.messages)).toEqual(["user: a", "user: b"]);
});

test("runs with no id of their own and the same file name get different ids", async () => {
  const root = write({ "a/t.json": trajectory([user("a")]), "b/t.json": trajectory([user("b")]) });
  expect((await open(root, "a/t.json")).ids).not.toEqual((await open(root, "b/t.json")).ids);
});

test("an image is loaded only from the trajectory's own folder", async () => {
  const image = (path) => ({ type: "image", source: { media_type: "image/png", path } });
  const json = JSON.stringify(trajectory([user([image("i.png"), image("../o.png")])]));
  const { first } = await open(folder({ "a/t.json": `\ufeff${json}`, "a/i.png": "abc", "o.png": "abc" }), "a/t.json");
  expect(first.messages[0].content.map((part) => part.image)).toEqual(["data:image/png;base64,YWJj", "../o.png"]);
});

test("a file that is cut short, or of a later major version, is refused", async () => {
  const json = JSON.stringify(trajectory([user("a"), user("b")]));
  await expect(open(folder({ "t.json": json.slice(0, -9) }))).rejects.toThrow();
  await expect(open(folder({ "t.json": json.replace("v1.7", "v2.0") }))).rejects.toThrow("ATIF-v2.0");
});

test("a call with no observation is a pending tool event, unlike one that returned nothing", async () => {
  const tool_calls = ["quiet", "unseen"].map((id) => ({ tool_call_id: id, function_name: "run", arguments: {} }));
  const steps = [agent("", { tool_calls, observation: { results: [{ source_call_id: "quiet", content: "" }] } })];
  const { first } = await open(write({ "t.json": trajectory(steps) }));
  expect(first.events.filter(({ event }) => event === "tool").map(({ id, pending }) => [id, pending])).toEqual([
    ["quiet", undefined],
    ["unseen", true],
  ]);
});
