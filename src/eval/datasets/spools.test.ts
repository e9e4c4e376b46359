import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { jsonDataset } from "./file-dataset.js";
import { Spools } from "./spools.js";

const rows = (word) => [1, 2, 3].map((id) => JSON.stringify({ id, input: `${word}${id}`, other: "z" })).join("\n");
const contentOf = ({ spool, dataset }) => [readFileSync(spool, "utf8"), dataset];

test("tasks that take the same samples from a file share a spool", async () => {
  const [base, spools] = [folder({ "d.jsonl": rows("a") }), new Spools(folder())];
  const first = await spools.of(jsonDataset("d.jsonl"), { base });
  expect((await spools.of(jsonDataset("d.jsonl"), { base })).spool).toBe(first.spool);
});

test("a shared spool is what reading the file afresh gives, even if it is rewritten between tasks", async () => {
  const either = (...values) => fc.constantFrom(undefined, undefined, ...values);
  const task = fc.record({
    word: fc.constantFrom("a", "b"),
    options: fc.record({
      limit: either(2),
      name: either("n"),
      fields: either(
        { input: "other" },
        ({ input }) => ({ input }),
        ({ other }) => ({ input: other }),
      ),
    }),
    choice: fc.record({ shuffle: either(3), sampleId: either(1) }),
  });
  const [base, scratch] = [folder(), folder()];
  await fc.assert(
    fc.asyncProperty(fc.array(task, { minLength: 12 }), async (tasks) => {
      const shared = new Spools(scratch);
      for (const { word, options, choice } of tasks) {
        writeFileSync(join(base, "d.jsonl"), rows(word));
        const read = async (spools) => contentOf(await spools.of(jsonDataset("d.jsonl", options), { base, ...choice }));
        expect(await read(shared)).toEqual(await read(new Spools(scratch)));
      }
    }),
    { numRuns: 10 },
  );
});

test("samples that name other files are read again, as those may have changed", async () => {
  const input = [{ role: "user", content: [{ type: "image", image: "a.png" }] }];
  const [base, spools] = [folder({ "d.jsonl": JSON.stringify({ input }), "a.png": "old" }), new Spools(folder())];
  await spools.of(jsonDataset("d.jsonl"), { base });
  writeFileSync(join(base, "a.png"), "new");
  expect(contentOf(await spools.of(jsonDataset("d.jsonl"), { base }))[0]).toContain(btoa("new"));
});
