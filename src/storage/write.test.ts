import { chmodSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { folder } from "../../test/support/folders.js";
import { unlessBusy } from "../claims/dish/locks.js";
import { sqlString, withDatabase } from "../sql/database.js";
import { reasonToSkip } from "./faults.js";
import { ownMark } from "./owner.js";
import { replaceFile, scratchFolder, withWriter, writeJson } from "./write.js";

afterEach(() => vi.unstubAllEnvs());

test.each([
  ["a plain write", (path) => writeFileSync(path, "new")],
  ["a TextWriter", (path) => withWriter(path, (writer) => writer.write("new"))],
  [
    "DuckDB",
    (path) =>
      withDatabase((db) => db.run(`COPY (SELECT 1) TO ${sqlString(path)} (FORMAT parquet, USE_TMP_FILE false)`)),
  ],
])("when %s meets a full disk, the error names the file, which stays as it was", async (_, write) => {
  const path = join(folder({ kept: "old" }), "kept");
  const error = await replaceFile(path, (temporary) => {
    symlinkSync("/dev/full", temporary);
    return write(temporary);
  }).catch((thrown) => thrown);
  expect(error.message).toBe(`Cannot write to ${path}: the disk is full. Free some space, then resume or try again.`);
  expect([readdirSync(dirname(path)), readFileSync(path, "utf8")]).toEqual([["kept"], "old"]);
  expect(() => reasonToSkip(error)).toThrow(error);
});

test("a file that cannot be read is not blamed on the one being written", async () => {
  const root = folder();
  await expect(replaceFile(join(root, "out"), () => readFileSync(join(root, "in")))).rejects.toThrow(/^ENOENT.*in'$/);
});

test.each([
  ["a file", (root) => writeJson(join(root, "a.json"), 1), "/a.json"],
  ["a cell's lock", (root) => unlessBusy(root, async () => {}), ""],
])("%s in a read-only folder is refused with its path", async (_, write, name) => {
  const root = folder();
  for (const path of [dirname(root), root]) chmodSync(path, path === root ? 0o555 : 0o755);
  const user = process.geteuid();
  // Root may write anywhere.
  process.seteuid(user || 65_534);
  const error = await write(root).catch((thrown) => thrown);
  process.seteuid(user);
  expect(error.message).toContain(`Cannot write to ${root}${name}: permission is denied.`);
});

test("a missing temporary folder is refused with the way to choose another", async () => {
  vi.stubEnv("TMPDIR", join(folder(), "gone"));
  await expect(scratchFolder()).rejects.toThrow(/gone.*does not exist.*set TMPDIR/);
});

test("a write clears away the drafts of ended processes, and no others", async () => {
  const [host, pid, , space] = ownMark().split("-");
  const kept = [`.inquest-${ownMark()}-a.tmp`, ".inquest-00-1-1-1-a.tmp", ".notes.tmp"];
  const ended = [`.inquest-${host}-${pid}-1-${space}-a.tmp`, `inquest-${host}-${pid}-1-${space}-b.tmp/rows`];
  const root = folder(Object.fromEntries([...kept, ...ended].map((name) => [name, ""])));
  await writeJson(join(root, "a.json"), 1);
  expect(readdirSync(root).sort()).toEqual([...kept, "a.json"].sort());
});
