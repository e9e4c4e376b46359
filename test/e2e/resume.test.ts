import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder } from "../support/folders.js";
import { writeEvalLog } from "../support/inspect-log.js";
import { ASK, caseOf, GREP, IMPORTS, idsUpTo, LOCAL, project, RESUME, sample, YES } from "../support/project.js";

const JUDGE = `${IMPORTS}export const judge = llmScanner({ question: "Done?", answer: "boolean" });`;

describe.concurrent("errors", () => {
  test("each row has its true kind and no value, and a resume redoes those pairs alone", async () => {
    const source = `${JUDGE}
      export const size = scanner({ metrics: [mean()] }, ({ transcript_id: id }) => {
        if (id === "t1" && process.env.FLAKY) throw new Error("Out of luck.");
        return { value: Number(id.slice(1)) };
      });`;
    const replies = [YES, { status: 500 }, { refusal: "I will not." }, "Hard to say."];
    const p = await project({ count: 4, files: { "s.ts": source }, script: (call) => replies[caseOf(call) - 1] });
    const scan = ["scan", "s.ts", "-T", "logs", "--model", LOCAL, "--no-cache", "--max-retries", "0"];
    const first = await p.json(scan, { FLAKY: "1" });
    expect(first).toMatchObject({ code: 3, complete: false, scanners: { judge: { errors: 3 }, size: { errors: 1 } } });
    expect(first.scanners.size.metrics).toEqual({ size: { mean: 3 } });
    const before = await p.rows();
    expect(before.filter((row) => row.scan_error).map((r) => [r.transcript_id, r.scan_error_type, r.value])).toEqual([
      ["t2", "model", null],
      ["t3", "refusal", null],
      ["t4", "unparsed", null],
      ["t1", "scanner", null],
    ]);

    p.script = () => YES;
    const scanners = {
      judge: { scans: 4, results: 4, errors: 0 },
      size: { scans: 4, results: 4, errors: 0, metrics: { size: { mean: 2.5 } } },
    };
    expect(await p.json(RESUME)).toMatchObject({ code: 0, scanners, usage: { calls: 3 } });
    expect(await p.json(RESUME)).toMatchObject({ code: 0, scanners, usage: { calls: 0 } });
    const kept = before.filter((row) => !row.scan_error).map((row) => row.uuid);
    expect((await p.rows()).filter((row) => kept.includes(row.uuid))).toHaveLength(4);
    expect(p.read(p.inScan("_errors.jsonl"))).toBe("");
  });

  test("a transcript that is gone gives an input error", async () => {
    const p = await project({ count: 2 });
    await p.run([...ASK, "--max-calls", "1", "--max-transcripts", "1"]);
    rmSync(p.path("logs"), { recursive: true });
    expect((await p.run(RESUME)).code).toBe(3);
    expect(await p.rows()).toMatchObject([
      { value: true, message_references: [{ id: "a1", cite: "[M2]", excerpt: expect.stringContaining("It is odd.") }] },
      { value: null, scan_error_type: "input" },
    ]);
  });

  test("--fail-on-error ends at the first, with exit code 1, and does not bind a resume", async () => {
    const p = await project({ count: 4, script: (call) => (caseOf(call) === 2 ? { status: 400 } : YES) });
    const failed = await p.json([...ASK, "--fail-on-error", "--max-transcripts", "1"]);
    expect(failed).toMatchObject({ code: 1, scanners: { ask: { scans: 2, errors: 1, pending: 2 } } });
    expect(failed.stderr).toContain("Stopped at the first error, on t2");
    expect(await p.json(RESUME)).toMatchObject({ code: 3, scanners: { ask: { scans: 4, errors: 1 } } });
  });

  test.each(["logs", "moved"])("a damaged log is skipped, and scanned once it is mended in %s", async (place) => {
    const p = await project();
    const whole = readFileSync(await writeEvalLog(p.path("logs/b.eval"), { samples: [sample(4), sample(5)] }));
    writeFileSync(p.path("logs/b.eval"), whole.subarray(0, 40));
    const skipped = [{ path: p.path("logs/b.eval"), reason: expect.any(String) }];
    expect(await p.json([...GREP, "-F", "sample_metadata.n < 5"])).toMatchObject({ code: 3, transcripts: 3, skipped });
    expect(await p.json(RESUME)).toMatchObject({ code: 3, skipped });

    writeFileSync(p.path("logs/b.eval"), whole);
    await writeEvalLog(p.path("logs/b.eval.later.eval"), { samples: [sample(0)] });
    renameSync(p.path("logs"), p.path(place));
    expect(await p.json([...RESUME, "-T", place])).toMatchObject({ code: 0, skipped: [] });
    expect(await p.ids()).toEqual(idsUpTo(4));
  });
});

describe.concurrent("edits", () => {
  const DEFINITIONS = [
    'scanner({ version: 1 }, () => ({ value: LIMIT + twice(1) + "a" }))',
    'scanner({}, () => ({ value: "b" }))',
  ];
  const [a, b] = DEFINITIONS;
  const HEAD = `${IMPORTS}import { twice } from "./twice.js";\nconst LIMIT = 10;\n`;

  /** The keys of the scanners that a resume runs again after `change`. */
  async function redone(p, change, ...flags) {
    const before = (await p.rows()).map((row) => row.uuid);
    change();
    expect((await p.run([...RESUME, ...flags])).code).toBe(0);
    return (await p.rows()).flatMap((row) => (before.includes(row.uuid) ? [] : row.scanner_key));
  }

  test.each([
    ["exports", `export const a = ${a};\nexport const b = ${b};`, "a"],
    ["a job's map", `export default defineScan({ scanners: { a: ${a}, b: ${b} } });`, "a"],
    ["a job's list", `export default defineScan({ scanners: [${a}, ${b}] });`, "scanner"],
    [
      "a job's function",
      `export default defineScan(() => { const a = ${a}, b = ${b}; return { scanners: { a, b } }; });`,
      "a",
    ],
  ])("a resume redoes only the scanner that changed, among %s", async (_, body, first) => {
    const second = first === "a" ? "b" : "scanner_1";
    const files = { "s.ts": HEAD + body, "twice.ts": "export const twice = (n: number) => 2 * n;" };
    const p = await project({ count: 1, files });
    await p.run(["scan", "s.ts", "-T", "logs"]);
    const commentAndSecond = () => {
      p.edit("s.ts", "value: LIMIT", "\n// A reason.\nvalue:   LIMIT");
      p.edit("s.ts", '"b" }', '"B" }');
    };
    expect(await redone(p, commentAndSecond)).toEqual([second]);
    expect(await redone(p, () => p.edit("twice.ts", "2 *", "3 *"))).toEqual([first]);
    expect((await p.rows()).map((row) => row.value)).toEqual(["13a", "B"]);
  });

  test("a constant and a version each count as an edit", async () => {
    const files = { "s.ts": `${HEAD}export const a = ${a}, b = ${b};`, "twice.ts": "export const twice = () => 0;" };
    const p = await project({ count: 1, files });
    await p.run(["scan", "s.ts", "-T", "logs"]);
    expect(await redone(p, () => p.edit("s.ts", "= 10", "= 11"))).toEqual(["a"]);
    expect(await redone(p, () => p.edit("s.ts", "version: 1", "version: 2"))).toEqual(["a"]);
    expect(await p.rows()).toMatchObject([{ value: "11a", scanner_version: 2 }, { scanner_version: 0 }]);
  });

  test("another model or question redoes a judge, and neither redoes a search", async () => {
    const p = await project({ count: 1, files: { "s.ts": JUDGE } });
    await p.run(["scan", "s.ts", "-T", "logs", "--grep", "odd", "--model", LOCAL]);
    expect(await redone(p, () => {}, "--max-connections", "2")).toEqual([]);
    expect(await redone(p, () => {}, "--model", "openai-api/local/other")).toEqual(["judge"]);
    expect(await redone(p, () => p.edit("s.ts", "Done?", "Finished?"))).toEqual(["judge"]);
    expect(p.requests.map(({ model }) => model)).toEqual(["judge", "other", "other"]);
  });

  test("a scanner that is taken out keeps its results, and a new one is run", async () => {
    const p = await project({ count: 1, files: { "s.ts": `${IMPORTS}export const a = ${b};` } });
    await p.run(["scan", "s.ts", "-T", "logs"]);
    expect(await redone(p, () => p.edit("s.ts", "const a", "const c"))).toEqual(["c"]);
    expect(await p.rows()).toHaveLength(2);
  });
});

describe.concurrent("moves", () => {
  const move = (p, from, to) => renameSync(p.path(from), p.path(to));
  const moves = {
    "the scan's folder": (p) => {
      const elsewhere = join(folder(), "kept");
      renameSync(p.path(p.inScan()), elsewhere);
      return [elsewhere];
    },
    "the whole project": (p) => {
      const elsewhere = join(folder(), "project");
      renameSync(p.cwd, elsewhere);
      p.cwd = elsewhere;
      return ["scans"];
    },
    "a copy of the project": (p) => {
      const elsewhere = folder();
      cpSync(p.cwd, elsewhere, { recursive: true });
      p.write("s.ts", "throw new Error('This is the original.');");
      p.cwd = elsewhere;
      return ["scans"];
    },
    "the logs": (p) => {
      move(p, "logs", "archive");
      return ["scans", "-T", "archive"];
    },
    "the file of scanners": (p) => {
      move(p, "s.ts", "renamed.ts");
      return ["scans", "--file", "renamed.ts"];
    },
  };

  test.each(Object.keys(moves))("a resume pays only for what is missing after moving %s", async (what) => {
    const p = await project({ files: { "s.ts": JUDGE } });
    await p.run(["scan", "s.ts", "-T", "logs", "--model", LOCAL, "--no-cache", "--max-calls", "2", "--shuffle"]);
    const where = moves[what](p);
    const resumed = await p.json(["scan", "resume", ...where], { HOME: folder(), TMPDIR: folder() });
    expect(resumed).toMatchObject({ code: 0, usage: { calls: 1 }, scanners: { judge: { scans: 3, results: 3 } } });
    expect((await p.ids(where[0])).sort()).toEqual(idsUpTo(3));
  });

  test.each([
    ["lgos", "does not exist"],
    ["other", "None of the scan's transcripts"],
  ])("a resume with -T %s is refused, and the scan still finds its logs", async (path, message) => {
    const p = await project();
    await writeEvalLog(p.path("other/x.eval"), { samples: [sample(9)] });
    await p.run([...ASK, "--max-calls", "1"]);
    expect(await p.run([...RESUME, "-T", path])).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect((await p.run(RESUME)).code).toBe(0);
  });
});
