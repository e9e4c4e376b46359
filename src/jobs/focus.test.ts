import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { codeBehind, declaredAt } from "./code-behind.js";

test.each([
  [true, 'const p = "OLD"; export const a = task({ dataset: d, solver: () => p });'],
  [true, 'export const a = task(() => { const p = []; p.push("OLD"); return { dataset: d, solver: () => p }; });'],
  [
    true,
    'export const a = task(() => { let p; if (x) p = "OLD"; const t = { dataset: d, solver: () => p }; return t; });',
  ],
  [true, 'const more = { solver: () => "OLD" }; export const a = task({ dataset: d, solver: s, ...more });'],
  [true, 'export const a = task({ dataset: d, solver: (state) => { state.store = { dataset: 1, note: "OLD" }; } });'],
  [true, 'const make = (p) => task({ dataset: d, solver: () => p }); export const a = make("OLD");'],
  [false, 'export const a = task({ dataset: [{ input: "OLD" }], solver: s, scorer: () => "OLD" });'],
  [false, 'export const a = task(() => { const dataset = []; dataset.push("OLD"); return { dataset, solver: s }; });'],
  [false, 'const a = task({ dataset: d, solver: s }); await evaluate({ tasks: a, logDir: "OLD" });'],
])("it is %s that OLD counts for the solver of: %s", async (counts, source) => {
  const file = join(folder(), "tasks.ts");
  const hashWith = (word) => {
    writeFileSync(file, source.replaceAll("OLD", word));
    return codeBehind({ file, export: "a", focus: { beside: "dataset", keep: ["solver"] } });
  };
  expect((await hashWith("OLD")) !== (await hashWith("NEW"))).toBe(counts);
});

test("a call has a name only where a top-level declaration gives it one", async () => {
  const file = join(
    folder({ "t.ts": "const a = task();\nconst make = () => task();\nexport default task();" }),
    "t.ts",
  );
  expect(await Promise.all([1, 2, 3].map((line) => declaredAt(file, line)))).toEqual(["a", undefined, "default"]);
});
