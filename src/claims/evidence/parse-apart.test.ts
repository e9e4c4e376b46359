import { expect, test } from "vitest";
import { parseApart } from "./parse-apart.js";

const page = { html: `<html><body>${"<div>".repeat(100_000)}a`, articleOnly: true };

test.each([
  [{ seconds: 0.1, megabytes: 1024 }, "it takes over the limit of 0.1 s"],
  [{ seconds: 60, megabytes: 5 }, "it takes over the limit of 5 MB of memory"],
])("a parser is stopped at %j", async (limits, problem) => {
  expect(await parseApart(page, limits)).toEqual({ ok: false, problem });
});
