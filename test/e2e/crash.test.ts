import { appendFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ASK, caseOf, IMPORTS, idsUpTo, LOCAL, never, project, RESUME, YES } from "../support/project.js";

const JOURNAL = "_inquest/journal.jsonl";

/** Answers `answered` calls, and sends `signal` at the next, which it never answers. */
function cutOffAfter(p, answered, signal = "SIGKILL") {
  p.script = ({ index }) => {
    if (index === answered) p.child.kill(signal);
    return index === answered ? never() : YES;
  };
}

describe.concurrent("a scan that is cut off", () => {
  test.each([
    ["--cache", "1"],
    ["--no-cache", "1"],
    ["--cache", "2"],
    ["--no-cache", "2"],
  ])("repeats only the calls in flight (%s, --max-processes %s)", async (cache, threads) => {
    const paid = [];
    const p = await project({ count: 60 });
    p.script = (request) => {
      if (request.index % 10 === 9) return { status: 429, headers: { "retry-after-ms": "10" } };
      if (paid.push(caseOf(request)) === 30) p.child.kill("SIGKILL");
      return `ANSWER: ${caseOf(request) % 2 ? "yes" : "no"}`;
    };
    const scan = [...ASK, cache, "--max-processes", threads, "--max-connections", "4"];
    expect((await p.run(scan)).signal).toBe("SIGKILL");

    expect(await p.json(RESUME)).toMatchObject({ code: 0, scanners: { ask: { scans: 60, results: 30, errors: 0 } } });
    const rows = (await p.rows()).map((row) => [row.transcript_id, row.value]);
    expect(rows).toEqual(idsUpTo(60).map((id, index) => [id, index % 2 === 0]));
    expect(paid.length).toBeLessThanOrEqual(60 + 4);
    expect(p.server.maxInFlight).toBeLessThanOrEqual(4);

    const before = p.requests.length;
    const again = await p.json(cache === "--cache" ? scan : RESUME);
    expect(again).toMatchObject({ code: 0, usage: { calls: 0, cached_calls: cache === "--cache" ? 60 : 0 } });
    expect(p.requests.length).toBe(before);
  });

  test.each(["1", "2"])("replays the replies of a scanner with many calls (--max-processes %s)", async (threads) => {
    const chain = `${IMPORTS}export const chain = scanner({}, async () => {
      const said = [];
      for (const prompt of ["a", "a", "b", "a", "c"]) said.push((await getModel().generate(prompt)).completion);
      return { value: said };
    });`;
    const p = await project({ count: 1, files: { "s.ts": chain } });
    p.script = ({ index, prompt }) => (index === 3 && p.child.kill("SIGKILL") ? never() : `${prompt}${index}`);
    await p.run(["scan", "s.ts", "-T", "logs", "--model", LOCAL, "--no-cache", "--max-processes", threads]);
    expect(await p.json(RESUME)).toMatchObject({ code: 0, usage: { calls: 2 }, total_usage: { calls: 5 } });
    expect((await p.rows())[0].value).toEqual(["a0", "a1", "b2", "a4", "c5"]);
  });

  test("drops a torn last line of the journal", async () => {
    const p = await project();
    await p.run([...ASK, "--no-cache", "--max-calls", "2"]);
    appendFileSync(p.path(p.inScan(JOURNAL)), '{"unit":"0123');
    expect(await p.json(RESUME)).toMatchObject({ code: 0, usage: { calls: 1 } });
    expect(await p.ids()).toEqual(idsUpTo(3));
    const lines = p.read(p.inScan(JOURNAL)).trim().split("\n");
    expect(lines.map((line) => JSON.parse(line))).toHaveLength(1 + 3 + 3);
  });

  test("lets only one of two resumes at once do the work", async () => {
    const p = await project();
    await p.run([...ASK, "--no-cache", "--max-calls", "0"]);
    const both = [p.run(RESUME), p.run(RESUME)];
    p.script = () => Promise.race(both).then(() => YES);
    const [winner, loser] = (await Promise.all(both)).sort((a, b) => a.code - b.code);
    expect([winner.code, loser.code]).toEqual([0, 2]);
    expect(loser.stderr).toMatch(/is in use by process \d+/);
    expect(p.requests).toHaveLength(3);
  });

  test.each([
    ["SIGINT", "1"],
    ["SIGINT", "2"],
    ["SIGTERM", "1"],
  ])("ends with 130 on %s, and resumes (--max-processes %s)", async (signal, threads) => {
    const p = await project({ count: 5 });
    cutOffAfter(p, 2, signal);
    const stopped = await p.json([...ASK, "--no-cache", "--max-connections", "1", "--max-processes", threads]);
    expect(stopped).toMatchObject({ code: 130, scanners: { ask: { scans: 2, errors: 0, pending: 3 } } });
    expect(await p.json(RESUME)).toMatchObject({ code: 0, usage: { calls: 3 } });
  });

  test("keeps a reply that arrives just after Ctrl-C", async () => {
    const p = await project();
    p.script = () => {
      p.child.kill("SIGINT");
      return new Promise((resolve) => p.child.stderr.on("data", (text) => /Stopping/.test(text) && resolve(YES)));
    };
    const stopped = await p.json([...ASK, "--max-connections", "1"]);
    expect(stopped).toMatchObject({ code: 130, scanners: { ask: { scans: 1, pending: 2 } } });
  });

  test("shows what it has through status, results and list, and complete accepts that", async () => {
    const p = await project({ count: 5 });
    cutOffAfter(p, 2);
    await p.run([...ASK, "--max-transcripts", "1"]);
    const counts = { ask: { scans: 2, results: 2, errors: 0, pending: 3 } };
    const status = await p.json(["scan", "status", "scans"]);
    expect(status).toMatchObject({ code: 3, complete: false, scanners: counts, usage: { calls: 2 } });
    const results = await p.run(["scan", "results", "scans", "--json"]);
    expect(results.json.map((row) => row.transcript_id)).toEqual(["t1", "t2"]);
    expect(results.stderr).toContain("This scan is incomplete");
    expect((await p.run(["scan", "list"])).stdout).toMatch(/scan_id=\w+ .* incomplete +5 +ask/);

    expect(await p.json(["scan", "complete", "scans"])).toMatchObject({ code: 0, complete: true, scanners: counts });
    expect(await p.json(["scan", "status", "scans"])).toMatchObject({ code: 0, complete: true });
    expect(await p.ids()).toEqual(["t1", "t2"]);
  });

  test("fails when a scanner ends its thread, and resumes", async () => {
    const source = `${IMPORTS}export const s = scanner({}, () => (process.env.DIE ? process.exit(7) : { value: 1 }));`;
    const p = await project({ files: { "s.ts": source } });
    const died = await p.run(["scan", "s.ts", "-T", "logs", "--max-processes", "2"], { DIE: "1" });
    expect(died).toMatchObject({ code: 1, stderr: expect.stringContaining("exited with code 7") });
    expect(await p.json(RESUME)).toMatchObject({ code: 0, scanners: { s: { scans: 3 } } });
  });

  test("does not pass for done when a scanner ends the process", async () => {
    const p = await project({ files: { "s.ts": `${IMPORTS}export const s = scanner({}, () => process.exit(0));` } });
    const died = await p.run(["scan", "s.ts", "-T", "logs"]);
    expect(died).toMatchObject({ code: 1, stderr: expect.stringContaining("process.exit") });
  });
});
