import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { writeEvalLog } from "../../test/support/inspect-log.js";
import { transcriptsFrom } from "./collection.js";
import { importTranscripts } from "./import.js";

const messages = [
  { role: "user", content: "Hi" },
  { role: "assistant", content: "Hello" },
];

async function logs() {
  const root = folder();
  await writeEvalLog(join(root, "a.eval"), { samples: [1, 2, 3].map((id) => ({ id, messages })) });
  return root;
}

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

test("narrowing a collection leaves the first as it was, and read gives the content named", async () => {
  const whole = transcriptsFrom(await logs());
  const read = await all(
    whole
      .limit(1)
      .where("id > '1'")
      .read({ messages: ["assistant"] }),
  );
  expect(read).toMatchObject([{ task_id: "2", messages: [{ content: "Hello" }] }]);
  expect(await all(whole.index())).toHaveLength(3);
});

test("selecting nothing is an error that says where it looked", async () => {
  const [root, empty] = [await logs(), folder()];
  await expect(all(transcriptsFrom(root).where("id > '3'").index())).rejects.toThrow(`of 3 transcripts in ${root}`);
  await expect(all(transcriptsFrom(empty).index())).rejects.toThrow(`No transcripts found in ${empty}`);
});

test("a damaged file is an error unless the caller takes note of it", async () => {
  const root = await logs();
  writeFileSync(join(root, "b.eval"), "PK\x03\x04");
  await expect(all(transcriptsFrom(root).index())).rejects.toThrow("b.eval");
  const skipped = [];
  expect(await all(transcriptsFrom(root).index({ onSkip: ({ path }) => skipped.push(path) }))).toHaveLength(3);
  expect(skipped).toEqual([join(root, "b.eval")]);
});

test("a dry import counts and writes nothing, and a misspelt option writes nothing either", async () => {
  const [source, database] = [transcriptsFrom(await logs()), join(folder(), "db")];
  expect(await importTranscripts(source, database, { dryRun: true })).toMatchObject({ added: 3, present: 0 });
  await expect(importTranscripts(source, database, { dry_run: true })).rejects.toThrow('Did you mean "dryRun"');
  expect(existsSync(database)).toBe(false);
});

test("an import refuses a database that it cannot read in full", async () => {
  const database = folder({ "part.parquet": "PAR1 cut off" });
  await expect(importTranscripts(transcriptsFrom(await logs()), database)).rejects.toThrow("twice");
});
