import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { builtIn, specFor } from "./built-in.js";
import { readYamlJob } from "./yaml-job.js";

const read = (text) => readYamlJob(join(folder({ "job.yaml": text }), "job.yaml"), () => {});

test("booleans and numbers are read as people type them", async () => {
  const scanners = "scanners: [{ name: grep_scanner, params: { pattern: no, regex: Yes, ignore_case: off } }]";
  const job = await read(`cache: No\nshuffle: yes\nmax_cost: 1,5\n${scanners}`);
  expect(job).toMatchObject({ cache: false, shuffle: true, maxCost: 1.5 });
  expect(specFor(await builtIn(job.scanners[0])).params).toMatchObject({
    pattern: "no",
    regex: true,
    ignoreCase: false,
  });
});

test("a bare no for a scanner of the user's own is ambiguous", async () => {
  await expect(read("scanners: [{ name: a, file: a.ts, params: { strict: no } }]")).rejects.toThrow("false or text");
});
