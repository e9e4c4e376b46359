import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test("against the built declarations, inputs narrow by kind and filter, and misuse does not compile", () => {
  const args = ["node_modules/typescript/bin/tsc", "--project", "test/types"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect({ status, output: stdout + stderr }).toEqual({ status: 0, output: "" });
});
