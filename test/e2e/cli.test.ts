import { execFile } from "node:child_process";
import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { inquest, ROOT, resultRows } from "../support/cli.js";
import { folder } from "../support/folders.js";
import { ASK, GREP, IMPORTS, idsUpTo, LOCAL, project } from "../support/project.js";

const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

describe.concurrent("commands", () => {
  test("--version is the package's", async () => {
    expect((await inquest(folder(), ["--version"])).stdout).toBe(`${manifest.version}\n`);
  });

  test("npm start runs the demo with no key, or the command that it is given", async () => {
    // The real build script would replace dist/ under the other tests if a source had changed.
    const cwd = folder({ "scripts/build.mjs": "" });
    for (const name of ["examples", "scripts/start.mjs"])
      cpSync(join(ROOT, name), join(cwd, name), { recursive: true });
    symlinkSync(join(ROOT, "dist"), join(cwd, "dist"), "junction");
    const env = { PATH: process.env.PATH, INQUEST_CACHE_DIR: join(cwd, ".cache") };
    const start = (...args) =>
      promisify(execFile)(process.execPath, [...manifest.scripts.start.split(" ").slice(1), ...args], { cwd, env });
    expect((await start()).stdout).toMatch(/^VALIDATED: Pressure.*mockllm\/panel is scripted/ms);
    const { stdout } = await start("scan", "examples/scan/scanners.ts", "-T", "examples/scan/logs");
    expect(stdout).toMatch(/^6 transcripts, complete/);
    expect(stdout).toMatch(/gaveUp +upgrade-orm/);
    expect(stdout).toContain("mockllm/judge is scripted");
  });

  test("results prints the same rows in each format", async () => {
    const explanation = 'A "quote", and\na line in [M2].';
    const p = await project({ count: 2, script: () => `${explanation}\nANSWER: yes` });
    await p.run(["scout", ...ASK, "--grep", "odd"]);
    const results = (...flags) => p.run(["scan", "results", "scans", ...flags]);
    const [rows, json, csv, table, findings] = await Promise.all([
      resultRows(p.cwd, "scans"),
      results("--json"),
      results("--format", "csv"),
      results(),
      resultRows(p.cwd, "scans", "--scanner", "grep", "--findings"),
    ]);
    expect(rows.map((row) => row.value)).toEqual([1, 0, true, true]);
    expect(rows[2]).toMatchObject({ explanation, scan_error: null, message_references: [{ id: "a1", cite: "[M2]" }] });
    expect(json.json).toEqual(rows);
    expect(parse(csv.stdout, { columns: true })).toMatchObject([
      { value: "1" },
      {},
      { value: "true", explanation },
      {},
    ]);
    expect(table.stdout).toMatch(/t1 +ask +yes +\[M2\] +A "quote", and a line/i);
    expect(findings).toEqual([rows[0]]);
  });

  test("importing twice adds nothing, and the database scans as the logs do", async () => {
    const p = await project();
    const importing = ["import", "logs", "-T", "db"];
    expect(await p.json([...importing, "--limit", "2"])).toMatchObject({ code: 0, added: 2, present: 0 });
    expect(await p.json(["scout", ...importing, "--from", "2025-01-02"])).toMatchObject({ added: 1, present: 2 });
    expect(await p.json(importing)).toMatchObject({ code: 0, added: 0, present: 3 });
    expect((await p.json(["scan", "-T", "db", "--grep", "odd"])).scanners.grep).toMatchObject({ scans: 3, results: 2 });
    expect((await p.ids()).sort()).toEqual(idsUpTo(3));
  });

  test(".env is loaded, under what is already set", async () => {
    const p = await project({ count: 1, files: { ".env": `INQUEST_MODEL=${LOCAL}\nLOCAL_API_KEY=from-file\n` } });
    const scan = ["scan", "-T", "logs", "--ask", "Done?", "--no-cache"];
    await p.run(scan, { LOCAL_API_KEY: undefined });
    await p.run(scan, { LOCAL_API_KEY: "from-shell" });
    expect(p.requests.map(({ headers }) => headers.authorization)).toEqual(["Bearer from-file", "Bearer from-shell"]);
  });

  test.each(["1", "2"])("--json stays one document when a scanner prints (--max-processes %s)", async (threads) => {
    const source = `${IMPORTS}console.log("loading");
      setInterval(() => {}, 1000);
      export const s = scanner({}, ({ transcript_id }) => {
        console.log("seen", transcript_id);
        process.stdout.write("raw");
        return { value: 1 };
      });`;
    const p = await project({ count: 20, files: { "s.ts": source } });
    const done = await p.json(["scan", "s.ts", "-T", "logs", "--max-processes", threads]);
    expect(done).toMatchObject({ code: 0, complete: true, transcripts: 20, skipped: [] });
    expect(done.stderr.match(/seen t\d+/g)).toHaveLength(20);
  });
});

describe.concurrent("bad input exits with 2, says what to do and leaves no folder", () => {
  async function refusal(args, files = {}) {
    const p = await project({ files });
    const { code, stdout, stderr } = await p.run(args);
    expect([code, stdout, existsSync(p.path("scans")), existsSync(p.path("transcripts"))]).toEqual([
      2,
      "",
      false,
      false,
    ]);
    expect(stderr).not.toMatch(/^\s+at /m);
    return stderr.replaceAll(`${p.cwd}/`, "");
  }

  test.each([
    [[...GREP, "--batch"], "does not support --batch"],
    [[...GREP, "--results-buffer", "5"], "does not support --results-buffer"],
    [["scout", "db", "index", "x"], 'no "db" command'],
    [[...GREP, "--limit", "0"], "1 or more"],
    [[...GREP, "--answer", "numeric"], "--answer needs --ask"],
    [[...GREP, "--grep", "(", "--regex"], "Invalid regular expression"],
    [[...GREP, "-F", "modle = 'x'"], 'Did you mean "model"'],
    [[...GREP, "-S", "a=1"], "needs a job file"],
    [["scan", "-T", "logs"], "Nothing to scan for"],
    [["scan", "--grep", "x"], "Pass -T PATH"],
    [["scan", "-T", "nowhere", "--grep", "x"], "nowhere does not exist"],
    [["scan", "resume", "logs"], "is not a scan"],
    [["scan", "--json", "list"], 'Put the flags after "list"'],
    [["import", "nowhere"], "nowhere does not exist"],
    [["import", "logs", "-T", "logs/a.eval"], "cannot be written"],
    [["import", "logs", "--from", "2025-02-30"], "Write it as"],
  ])("%j", async (args, message) => {
    expect(await refusal(args)).toContain(message);
  });

  const BAD_OPTION = `${IMPORTS}export const a = scanner({ mesages: "all" }, () => ({ value: 1 }));`;
  const BAD_SYNTAX = "\nexport const a = 1 +;";
  const grep = (params) => `scanners:\n  - name: grep_scanner\n    params: ${params}`;

  test.each([
    [{ "s.ts": BAD_SYNTAX }, /s\.ts:2\b.*Unexpected token/],
    [{ "s.ts": BAD_OPTION }, /s\.ts:3 .*Did you mean "messages"/],
    [{ "s.ts": 'export * from "./lib.js";', "lib.ts": BAD_SYNTAX }, /lib\.ts:2\b.*Unexpected token/],
    [{ "s.ts": 'export * from "./lib.js";', "lib.ts": BAD_OPTION }, /lib\.ts:3 .*Did you mean "messages"/],
    [{ "s.ts": `${IMPORTS}export default defineScan(() => {\nthrow new Error("No luck.");\n});` }, /s\.ts:4 .*No luck/],
    [{ "s.ts": "export const a = 1;" }, /s\.ts exports no scanner/],
    [{ "s.py": "" }, /does not run Python scanners/],
    [{ "job.yaml": "limit: 1\nmodle: x" }, /job\.yaml:2:1 .*Did you mean "model"/],
    [{ "job.yaml": grep("{ patern: x }") }, /job\.yaml:2:5 .*"patern"/],
    [{ "job.yaml": grep("{ pattern: x, regex: maybe }") }, /job\.yaml:2:5 .*"regex" must be true or false/],
    [{ "job.yaml": grep("{ pattern: x }"), "scout.yaml": "limit: many" }, /scout\.yaml:1:1 .*limit/],
    [{ "job.yaml": `${grep("{ pattern: x }")}\nworklist: [{ scanner: grep_scanner, transcripts: [007] }]` }, /as 007/],
  ])("%j", async (files, message) => {
    expect(await refusal(["scan", Object.keys(files)[0], "-T", "logs"], files)).toMatch(message);
  });
});
