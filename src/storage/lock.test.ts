import { readdirSync, utimesSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { sha256 } from "../core/hash.js";
import { withLock } from "./lock.js";

test("a second writer is refused, and the folder is free again after a failure", async () => {
  const root = folder();
  await expect(withLock(root, () => withLock(root, async () => {}))).rejects.toThrow(`by process ${process.pid}`);
  expect(readdirSync(root)).toEqual([]);
});

test("a claim is void when its process id has gone to another program", async () => {
  const root = folder({ [`.lock-${sha256(hostname()).slice(0, 8)}-${process.pid}-1-x`]: "" });
  expect(await withLock(root, async () => readdirSync(root).length)).toBe(1);
});

test("a claim from another machine holds until it falls silent", async () => {
  const root = folder({ ".lock-00-1-1-x": "" });
  await expect(withLock(root, async () => "done")).rejects.toThrow("another machine");
  utimesSync(join(root, ".lock-00-1-1-x"), 0, 0);
  expect(await withLock(root, async () => "done")).toBe("done");
});
