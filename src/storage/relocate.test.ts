import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { relocate } from "./relocate.js";

test.each([
  ["the project moved", ["new/s.ts"], "new/s.ts"],
  ["the project was copied", ["old/s.ts", "old/run/x", "new/s.ts"], "new/s.ts"],
  ["the run moved beside a namesake", ["old/s.ts", "new/s.ts"], "old/s.ts"],
  ["the run was copied alone", ["old/s.ts", "old/run/x"], "old/s.ts"],
  ["the file is gone", [], "old/s.ts"],
])("a run's file is placed when %s", (_, files, expected) => {
  const root = folder(Object.fromEntries(files.map((name) => [name, ""])));
  const places = { was: join(root, "old/run"), is: join(root, "new/run") };
  expect(relocate(join(root, "old/s.ts"), places)).toBe(join(root, expected));
});
