import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inquest, ROOT, resultRows } from "../support/cli.js";
import { folder } from "../support/folders.js";

/** A project as the first release left it. Its files are never written again. */
function stored() {
  const home = folder();
  cpSync(join(ROOT, "test/fixtures/version-1"), home, { recursive: true });
  return home;
}

test("a scan of format 1 opens, and resuming it repeats nothing", async () => {
  const home = stored();
  const rows = await resultRows(home, "scans/scan");
  expect(rows.map(({ scanner_key, value }) => `${scanner_key} ${value}`).sort()).toEqual([
    "brief 1",
    "length 3",
    "right true",
  ]);
  const { code, json, stderr } = await inquest(home, ["scan", "resume", "scans/scan", "--json"]);
  expect([code, json.usage.calls, json.total_usage.calls]).toEqual([0, 0, 1]);
  expect(stderr).not.toContain("warning");
});

test("a log folder of format 1 is run to its end without repeating its sample", async () => {
  const { json } = await inquest(stored(), [
    "eval",
    "tasks.ts",
    "--model",
    "mockllm/model",
    "-M",
    "output=5",
    "--json",
  ]);
  expect(json).toMatchObject({ usage: { calls: 1 }, tasks: [{ reused: 1, metrics: { match: { accuracy: 0.5 } } }] });
});
