import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { codeBehind } from "./code-behind.js";

/** Whether the hash of the export `a` changes when the word OLD does, wherever that is. */
async function counts(source, other = "", siblings = []) {
  const root = folder();
  const hashWith = (word) => {
    writeFileSync(join(root, "s.ts"), source.replace("OLD", word));
    for (const name of ["lib.ts", "data.json"]) writeFileSync(join(root, name), other.replace("OLD", word));
    return codeBehind({ file: join(root, "s.ts"), export: "a", siblings });
  };
  return (await hashWith("OLD")) !== (await hashWith("NEW"));
}

test.each([
  ['const c = "OLD"; function f() { return c; } export const a = () => f();'],
  ['const w = []; w.push("OLD"); export const a = () => w;'],
  ['const w = []; function fill() { w.push("OLD"); } fill(); export const a = () => w;'],
  ["const f = () => /OLD/; export { f as a };"],
  ['import { x } from "./lib.js"; export const a = () => x;', 'export const x = "OLD";'],
  ['import * as lib from "./lib"; export const a = () => lib.x;', 'export const x = "OLD";'],
  ['import "./lib.js"; export const a = () => globalThis.x;', 'globalThis.x = "OLD";'],
  ['export * from "./lib.js";', 'export const a = () => "OLD";'],
  ['export const a = () => import("./lib.js");', 'export const x = "OLD";'],
  ['import data from "./data.json"; export const a = () => data;', '["OLD"]'],
  ['export const a = job(() => { const c = "OLD", x = () => c; return { scanners: { x, y } }; });', "", ["y"]],
  ['export const a = job(() => { const w = []; w.push("OLD"); return { scanners: { x: w, y } }; });', "", ["y"]],
  ['export const a = job({ scanners: [...none, () => "OLD", y] });', "", ["1"]],
])("an edit counts in %s", async (...files) => {
  expect(await counts(...files)).toBe(true);
});

test.each([
  ["export const a = () => 1; // OLD"],
  ["export const a = (x: OLD) => x;"],
  ['const c = 1, d = "OLD"; export const a = () => c; export const b = () => d;'],
  ['export const a = () => 1, b = () => "OLD";'],
  ['import { s } from "p"; export const a = s(1); const b = s("OLD"); s(b);'],
  ['import { x } from "./lib.js"; export const a = () => x;', 'export const x = 1; export const y = "OLD";'],
  ['export const a = job({ name: "OLD", scanners: { x, y } });', "", ["y"]],
  ['export const a = job({ scanners: [x, () => "OLD"] });', "", ["1"]],
  ['export const a = job(() => { const x = 1, y = "OLD"; return { scanners: { x, y } }; });', "", ["y"]],
])("an edit does not count in %s", async (...files) => {
  expect(await counts(...files)).toBe(false);
});
