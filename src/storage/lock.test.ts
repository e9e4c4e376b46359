import { readdirSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { sha256 } from "../core/hash.js";
import { isLocked, withLock } from "./lock.js";
import { ownMark } from "./owner.js";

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

test("a claim from another container on this host holds, though its process cannot be seen", async () => {
  const root = folder({ [`.lock-${ownMark().split("-")[0]}-${process.pid}-1-1-x`]: "" });
  await expect(withLock(root, async () => "done")).rejects.toThrow("another machine");
});

test("a look at a dead run's lock changes nothing", () => {
  const root = folder({ [`.lock-${ownMark().split("-")[0]}-${process.pid}-1-x`]: "" });
  expect([isLocked(root), readdirSync(root).length]).toEqual([false, 1]);
});

test("a full disk under a lock is reported with the folder", async () => {
  const root = folder();
  await expect(withLock(root, async () => writeFileSync("/dev/full", "x"))).rejects.toThrow(
    `${root}: the disk is full`,
  );
});
