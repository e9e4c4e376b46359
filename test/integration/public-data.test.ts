import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { inquest, resultRows } from "../support/cli.js";
import { folder, testData } from "../support/folders.js";
import { JUDGE, judgeServer } from "./scripted-judge.js";

async function scanned(names, flags, env = {}) {
  const cwd = folder();
  const { code, json } = await inquest(
    cwd,
    ["scan", "-T", ...names.map((name) => testData(name)), ...flags, "--json"],
    env,
  );
  return { code, status: json, rows: await resultRows(cwd, json.location) };
}

test("the .eval logs hold 218 transcripts, with 83 baskets in 18", async () => {
  const { code, status, rows } = await scanned(["inspect"], ["--grep", "basket"]);
  expect(code).toBe(0);
  expect(status).toMatchObject({ complete: true, transcripts: 218, skipped: [] });
  expect(status.scanners.grep).toMatchObject({ scans: 218, results: 18, errors: 0 });
  expect(rows.reduce((sum, { value }) => sum + value, 0)).toBe(83);
});

test("every .json log opens, and each that has samples is scanned", async () => {
  const { code, status, rows } = await scanned(["inspect-json"], ["--grep", "a"]);
  expect([code, status.skipped]).toEqual([0, []]);
  const read = new Set(rows.map((row) => basename(row.transcript_source_uri)));
  expect(readdirSync(testData("inspect-json")).filter((name) => !read.has(name))).toEqual([
    "2025-05-12T20-28-13-04-00_no-samples.json",
    "log_with_nan.json",
  ]);
});

test("a log of a future version is skipped by name, and the rest is scanned", async () => {
  const { code, status } = await scanned(["inspect", "inspect-refused"], ["--grep", "basket"]);
  expect(code).toBe(3);
  expect(status).toMatchObject({ complete: false, scanners: { grep: { scans: 218, results: 18 } } });
  expect(status.skipped).toEqual([
    { path: testData("inspect-refused", "log_version_3.json"), reason: expect.stringContaining("version 4") },
  ]);
});

test.each([
  ["atif", "atif", "hello.txt"],
  ["claude-code", "claude_code", "Hello"],
])("the %s files are scanned, and a match cites its message", async (name, sourceType, word) => {
  const { code, rows } = await scanned([name], ["--grep", word]);
  expect(code).toBe(0);
  expect(new Set(rows.map((row) => row.transcript_source_type))).toEqual(new Set([sourceType]));
  const excerpts = rows.flatMap((row) => row.message_references.map(({ excerpt }) => excerpt));
  expect(excerpts).toContainEqual(expect.stringContaining(word));
});

test("a judge reads every public transcript with one call, and its cite resolves", async () => {
  const server = await judgeServer([[[], "It opens with [M1].\nANSWER: yes"]]);
  const flags = ["--ask", "Is it so?", "--model", JUDGE, "--no-cache"];
  const { code, status, rows } = await scanned(["inspect", "inspect-json", "atif", "claude-code"], flags, server.env);
  await server.close();
  expect([code, status.error_examples, status.skipped]).toEqual([0, [], []]);
  expect(server.requests).toHaveLength(status.transcripts);
  const cited = [{ cite: "[M1]", excerpt: expect.stringMatching(/^[A-Z]+:/) }];
  expect(rows).toMatchObject(Array(status.transcripts).fill({ value: true, message_references: cited }));
});
