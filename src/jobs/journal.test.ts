import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { keyOf } from "../core/hash.js";
import { Journal } from "./journal.js";

const [A, B, C] = ["a", "b", "c"].map(keyOf);
const reply = { request: "r", ordinal: 0, model: "m", output: { choices: [] }, cached: false, cost: 0.1 };

test("a journal gives back the latest outcomes, and the replies of cut-off units alone", async () => {
  const path = join(folder(), "journal.jsonl");
  const first = await Journal.open(path, "write");
  for (const unit of [A, B, C]) first.recordReply(unit, reply);
  first.recordOutcome(A, false, '"é"');
  first.recordOutcome(B, false, "1");
  appendFileSync(path, `\0\0\0\n{"unit":"${C}","ok":true,"data":1}`);
  first.close();
  const second = await Journal.open(path, "write");
  second.recordOutcome(A, true, "2");
  expect([A, B, C].map((unit) => second.succeeded(unit))).toEqual([true, false, false]);
  expect([A, B, C].map((unit) => second.outcome(unit)?.data)).toEqual([2, 1, undefined]);
  expect([A, B, C].map((unit) => second.replies(unit))).toEqual([[], [], [reply]]);
  expect(second.usage).toMatchObject({ calls: 3, cost_usd: 0.3 });
  second.close();
});

test("a journal of a later version is refused and left as it is", async () => {
  const text = '{"format":"inquest-journal","version":99}\n{"torn';
  const path = join(folder({ j: text }), "j");
  await expect(Journal.open(path, "write")).rejects.toThrow("Upgrade Inquest");
  expect(readFileSync(path, "utf8")).toBe(text);
});
