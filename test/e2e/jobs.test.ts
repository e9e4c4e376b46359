import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { ROOT } from "../support/cli.js";
import { caseOf, GREP, IMPORTS, idsUpTo, LOCAL, project, RESUME } from "../support/project.js";

const valuesOf = async (p) => (await p.rows()).map((row) => [row.scanner_key, row.transcript_id, row.value]);

describe.concurrent("choosing transcripts", () => {
  test("filters apply first, then the shuffle, then the limit", async () => {
    const p = await project({ count: 12 });
    await p.run([
      ...GREP,
      "-F",
      "sample_metadata.n > 2",
      "-F",
      "sample_metadata.n <= 10",
      "--shuffle",
      "7",
      "--limit",
      "4",
    ]);
    const digest = (id) => createHash("sha256").update(`${id}:7`).digest("hex");
    const order = idsUpTo(10)
      .slice(2)
      .sort((a, b) => digest(a).localeCompare(digest(b)));
    expect(await p.ids()).toEqual(order.slice(0, 4));
  });

  test("a worklist gives each scanner its own transcripts, in a resume too", async () => {
    const worklist = "- { scanner: grep, transcripts: [t1, t3] }\n- { scanner: ask, transcripts: [t2, t3] }";
    const p = await project({ count: 4, files: { "w.yaml": worklist } });
    await p.run([...GREP, "--ask", "Done?", "--model", LOCAL, "--worklist", "w.yaml", "--max-calls", "1"]);
    expect(await p.json(RESUME)).toMatchObject({ code: 0, transcripts: 3 });
    expect((await valuesOf(p)).join(" ")).toBe("grep,t1,1 grep,t3,1 ask,t2,true ask,t3,true");
  });
});

describe.concurrent("jobs", () => {
  test.each(["1", "2"])("defineScan gets its -S arguments, in a resume too (--max-processes %s)", async (threads) => {
    const job = `${IMPORTS}export default defineScan(({ args }) => ({
      name: "counts", transcripts: "../logs", scans: "../scans", limit: args.limit,
      scanners: { found: grepScanner(args.word), given: scanner({}, () => ({ value: args })) },
    }));`;
    const p = await project({ files: { "jobs/job.ts": job } });
    await p.run(["scan", "jobs/job.ts", "-S", "word=even", "-S", "limit=2", "--max-processes", threads]);
    expect(await p.json(RESUME)).toMatchObject({
      code: 0,
      scan_name: "counts",
      stderr: expect.not.stringMatching(/warn/),
    });
    const args = { word: "even", limit: 2 };
    expect((await p.rows()).map((row) => row.value)).toEqual([0, 1, args, args]);
  });

  test("a YAML job builds its scanners, and repeated names get their own keys", async () => {
    const job = `transcripts: logs
filter: id = 1
model: ${LOCAL}
generate_config: { temperature: 0.5 }
tags: [nightly, 1.10]
scanners:
  - { name: grep_scanner, params: { pattern: ODD, ignore_case: false } }
  - { name: grep_scanner, params: { pattern: ODD } }
  - { name: llm_scanner, params: { question: "Done?", answer: boolean } }
  - { name: constant, file: s.ts, version: 3, params: { value: 7 } }`;
    const source = `${IMPORTS}export const constant = ({ value }) => scanner({}, () => ({ value }));`;
    const p = await project({ files: { "job.yaml": job, "s.ts": source } });
    expect((await p.run(["scan", "job.yaml"])).code).toBe(0);
    expect(await p.rows()).toMatchObject([
      { scanner_key: "grep_scanner", value: 0, scan_tags: ["nightly", "1.10"] },
      { scanner_key: "grep_scanner_1", value: 1 },
      { scanner_key: "llm_scanner", value: true },
      { scanner_key: "constant", value: 7, scanner_version: 3, scanner_params: { value: 7 } },
    ]);
    expect(p.requests[0].body.temperature).toBe(0.5);
  });

  test("flags beat the job, which beats scout.local.yaml, scout.yaml and the environment", async () => {
    const files = {
      "scout.yaml": `transcripts: logs\nscans: out\nfilter: sample_metadata.n > 1\nmodel: ${LOCAL}
generate_config: { max_tokens: 1, temperature: 0.1, top_p: 0.1, seed: 1 }`,
      "scout.local.yaml": "generate_config: { temperature: 0.2, top_p: 0.2, max_tokens: 2 }",
      "job.yaml": "filter: sample_metadata.n < 3\ngenerate_config: { top_p: 0.3, max_tokens: 3 }",
    };
    const p = await project({ files });
    await p.run(["scan", "job.yaml", "--ask", "Done?", "--max-tokens", "4"], { INQUEST_MODEL: "mockllm/model" });
    expect(p.requests).toMatchObject([{ body: { seed: 1, temperature: 0.2, top_p: 0.3, max_tokens: 4 } }]);
    expect(await p.ids("out")).toEqual(["t2"]);
    expect((await p.run(["scan", "list", "--json"])).json).toMatchObject([{ scan_name: "job", complete: true }]);
  });

  test("a JavaScript scanner and its local modules need no node_modules", async () => {
    const files = {
      "s.mjs": 'export { odd } from "./lib/odd.mjs";\nexport { default as size } from "./lib/size.js";',
      "lib/odd.mjs": `${IMPORTS}export const odd = grepScanner("odd");`,
      "lib/size.js": `${IMPORTS}export default scanner({}, ({ messages }) => ({ value: messages.length }));`,
    };
    const p = await project({ count: 1, files });
    await p.run(["scan", "-T", "logs", "s.mjs"]);
    expect((await valuesOf(p)).join(" ")).toBe("odd,t1,1 size,t1,2");
  });

  test("an empty result set keeps its row, and a result's own type is kept", async () => {
    const source = `${IMPORTS}export const none = scanner({}, () => []);
      export const typed = scanner({}, () => ({ value: 3, type: "severity" }));`;
    const p = await project({ count: 1, files: { "s.ts": source } });
    await p.run(["scan", "s.ts", "-T", "logs"]);
    expect(await p.rows()).toMatchObject([
      { value: [], value_type: "resultset" },
      { value: 3, value_type: "severity" },
    ]);
  });

  test("-V reports on a scan, and on its status with no call", async () => {
    const files = {
      "labels.csv": "id,target\nt1,true\nt2,false\nt3,false\nt4,true\ne,true\n",
      "more.csv": "t2,true\n",
    };
    const replies = ["ANSWER: yes", "ANSWER: no", "ANSWER: yes", { status: 400 }];
    const p = await project({ count: 4, files, script: (call) => replies[caseOf(call) - 1] });
    const { stdout } = await p.run([...GREP, "--ask", "Done?", "--model", LOCAL, "-V", "ask:labels.csv"]);
    expect(stdout).toContain("Validation of ask: 5 cases, 3 matched, 1 unmatched, 1 errored");
    expect(stdout).toContain("precision 0.500, recall 1.000, specificity 0.500, F1 0.667");
    expect(stdout).toContain("accuracy 0.667 (2 of 3), balanced accuracy 0.750");
    expect((await p.rows()).slice(4, 7).map((row) => row.validation_result)).toEqual([true, true, false]);

    const { scanners } = await p.json(["scan", "status", "scans", "-V", "ask:more.csv", "-V", "grep:labels.csv"]);
    expect(scanners.ask.validation.overall).toMatchObject({ tp: 0, fp: 0, tn: 0, fn: 1 });
    expect(scanners.grep.validation.overall).toMatchObject({ tp: 1, fp: 1, tn: 1, fn: 1 });
    expect(p.requests).toHaveLength(4);

    replies[3] = "ANSWER: yes";
    expect((await p.json(RESUME)).scanners.ask.validation.overall).toMatchObject({ tp: 2, fp: 1, tn: 1, fn: 0 });
  });
});

test.concurrent("a user's program scans, resumes and reads the results, and the library prints nothing", async () => {
  const program = `import { llmScanner, scan, scanner, scanResults, scanResume, transcriptsFrom } from "inquest/scan";
    const scanners = {
      judge: llmScanner({ question: "Done?", answer: "boolean" }),
      size: scanner({}, ({ messages }) => ({ value: messages.length })),
    };
    const transcripts = transcriptsFrom("logs").where("sample_metadata.n > 1");
    const first = await scan({ scanners, transcripts, model: "${LOCAL}", maxCalls: 1, cache: false });
    const refusal = await scanResume(first.location).catch((error) => error.message);
    const second = await scanResume(first.location, { scanners });
    const values = [];
    for await (const row of scanResults(second.location)) values.push(row.value);
    console.log(JSON.stringify({ first, refusal, second, values }));`;
  const p = await project({ files: { "main.mjs": program } });
  mkdirSync(p.path("node_modules"));
  symlinkSync(ROOT, p.path("node_modules/inquest"), "junction");
  const env = { ...p.server.env, INQUEST_CACHE_DIR: p.path(".cache") };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ["main.mjs"], { cwd: p.cwd, env });
  expect(JSON.parse(stdout)).toMatchObject({
    first: { complete: false, stop: { reason: "budget" } },
    refusal: expect.stringContaining("scanResume(folder, { scanners })"),
    second: { complete: true, usage: { calls: 1 } },
    values: [true, true, 2, 2],
  });
  expect([stderr, existsSync(p.path(".cache/replies"))]).toEqual(["", false]);
});

test("a scan that is long enough to tighten V8's heaps ends whole, and V8 knows the flag", async () => {
  const p = await project({ count: 1100 });
  const flags = ["--ask", "Done?", "--model", LOCAL, "--max-processes", "2", "--display", "none"];
  expect(await p.run(["scan", "-T", "logs", ...flags])).toMatchObject({ code: 0, stderr: "" });
  expect((await valuesOf(p)).filter(([, , value]) => value === true)).toHaveLength(1100);
});
