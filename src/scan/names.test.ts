import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { scanResults } from "./folder/results.js";
import { checkKeys } from "./job/named-scanners.js";
import { recordLabel } from "./validation/record-label.js";
import { validationSet } from "./validation/set.js";

test.each([[["../x"]], [["/x"]], [["a\0"]], [["字".repeat(90)]], [["con"]], [["A", "a"]], [["\u00e9", "e\u0301"]]])(
  "the scanner keys %j are refused before any call",
  (keys) => expect(() => checkKeys(keys.map((key) => ({ key })))).toThrow(/cannot name a file|Two scanners/),
);

test("a key in someone else's scan leads to no file outside it", async () => {
  const scan = folder({ "_scan.json": JSON.stringify({ scanners: { "../x": {} } }) });
  await expect(scanResults(scan).next()).rejects.toThrow('"../x", which cannot name a file');
});

test.each([
  ["=A1+1", "'=A1+1"],
  ["@me", "'@me"],
  ["'tis", "'tis"],
  [-1.5, "-1.5"],
])("the label %j is written as %j, and read back as it was", async (target, cell) => {
  const path = join(folder(), "labels.csv");
  await recordLabel(path, { id: "=a", target });
  expect(readFileSync(path, "utf8").split("\n")[1]).toBe(`"[""=a""]",${cell},picked`);
  expect((await validationSet(path)).cases).toMatchObject([{ id: ["=a"], target }]);
});
