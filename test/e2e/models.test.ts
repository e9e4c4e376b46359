import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { ASK, caseOf, IMPORTS, LOCAL, never, project, RESUME, YES } from "../support/project.js";

const errorsIn = (stderr) => stderr.split("\n").filter((line) => line.startsWith("error:"));
const needsKey = (key) => (request) => (request.headers.authorization === `Bearer ${key}` ? YES : { status: 401 });
/** At 2 and 10 dollars per million tokens, 0.3 dollars a call. */
const dear = () => ({ text: YES, usage: { input: 100_000, output: 10_000 } });

describe.concurrent("keys and models", () => {
  test.each(["1", "2"])("a wrong key ends the scan with one message (--max-processes %s)", async (threads) => {
    const p = await project({ count: 40, script: needsKey("right") });
    const failed = await p.json([...ASK, "--max-processes", threads, "--max-connections", "3"]);
    expect(failed).toMatchObject({ code: 1, scanners: { ask: { scans: 0, errors: 0, pending: 40 } } });
    expect(errorsIn(failed.stderr)).toEqual([expect.stringContaining("LOCAL_API_KEY")]);
    expect(p.requests.length).toBeLessThanOrEqual(3);
    expect(await p.json(RESUME, { LOCAL_API_KEY: "right" })).toMatchObject({ code: 0, usage: { calls: 40 } });
  });

  test("a resume takes a key from scout.local.yaml again", async () => {
    const files = { "scout.yaml": `model: ${LOCAL}`, "scout.local.yaml": "model_args: { api_key: wrong }" };
    const p = await project({ files, script: needsKey("right") });
    expect((await p.run(["scan", "-T", "logs", "--ask", "Done?"])).code).toBe(1);
    p.edit("scout.local.yaml", "wrong", "right");
    expect((await p.run(RESUME)).code).toBe(0);
  });

  test.each([
    ["a missing key", ["--model", "openai/gpt-5"], /OPENAI_API_KEY/],
    ["no model", [], /No model is named\. Pass --model/],
    ["an unknown provider", ["--model", "opnai/gpt-5"], /Did you mean "openai"/],
    ["an unknown price under --max-cost", ["--model", LOCAL, "--max-cost", "1"], /price of .* is unknown.*--price/],
  ])("%s is refused before a folder is made", async (_, flags, message) => {
    const p = await project();
    const refused = await p.run(["scan", "-T", "logs", "--ask", "Done?", ...flags], { OPENAI_API_KEY: undefined });
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
    expect([existsSync(p.path("scans")), p.requests.length]).toEqual([false, 0]);
  });

  test("a scanner that catches the error of a wrong key gives no answer", async () => {
    const source = `${IMPORTS}export const s = scanner({}, () =>
      getModel().generate("Hi").then(() => ({ value: true }), () => ({ value: false })));`;
    const p = await project({ files: { "s.ts": source }, script: needsKey("right") });
    expect((await p.run(["scan", "s.ts", "-T", "logs", "--model", LOCAL])).code).toBe(1);
    expect(await p.rows()).toEqual([]);
  });

  test("a role's model and settings judge where the role is named", async () => {
    const source = `${IMPORTS}export const a = llmScanner({ question: "First?", answer: "boolean", modelRole: "strict" });
      export const b = llmScanner({ question: "Second?", answer: "boolean", modelRole: "absent" });`;
    const p = await project({ count: 1, files: { "s.ts": source } });
    const role = "strict={model: anthropic/claude-haiku-4-5, temperature: 0.25}";
    await p.run(["scan", "s.ts", "-T", "logs", "--model", LOCAL, "--temperature", "1", "--model-role", role]);
    expect(p.requests.map(({ model, prompt, body }) => [model, /First/.test(prompt), body.temperature])).toEqual([
      ["claude-haiku-4-5", true, 0.25],
      ["judge", false, 1],
    ]);
  });

  test("no key is written to the scan's folder or the cache, or printed", async () => {
    const p = await project();
    const url = p.server.url.replace("//", "//me:SECRET1@");
    p.write("scout.yaml", "generate_config: { extra_headers: { x-key: SECRET2 } }");
    p.script = (request) =>
      caseOf(request) === 2 ? { status: 400, body: { error: { message: "Bad request with SECRET3-long-key" } } } : YES;
    const { code, stdout, stderr } = await p.run(
      [
        ...[...ASK, "--model-base-url", `${url}/v1?key=SECRET4`, "-M", "api_key=SECRET3-long-key"],
        ...["--model-role", `r={model: ${LOCAL}, base_url: "${url}", args: {api_key: SECRET5}}`],
      ],
      { LOCAL_API_KEY: "SECRET6" },
    );
    expect(code).toBe(3);
    const stored = readdirSync(p.cwd, { recursive: true })
      .filter((name) => /^(scans|\.cache)/.test(name) && statSync(p.path(name)).isFile())
      .map((name) => readFileSync(p.path(name), "latin1"));
    expect([stdout, stderr, ...stored, JSON.stringify(await p.rows())].join().match(/.{0,40}SECRET\d/g)).toBeNull();
  });
});

describe.concurrent("retries", () => {
  test("a server error, a reset and a time-out are each tried again", async () => {
    const faults = [() => ({ status: 503, headers: { "retry-after-ms": "1" } }), () => ({ reset: true }), never];
    const p = await project({ script: ({ index }) => faults[index]?.() ?? YES });
    expect(await p.json([...ASK, "--timeout", "2"])).toMatchObject({ code: 0, usage: { calls: 3 } });
  });

  test.each([
    [3, "1"],
    [3, "2"],
  ])("--max-connections %s is reached and kept (--max-processes %s)", async (most, threads) => {
    const p = await project({ count: 12 });
    p.script = async () => {
      while (p.requests.length < most) await setTimeout(5);
      return setTimeout(20, YES);
    };
    await p.run([...ASK, "--max-connections", `${most}`, "--max-processes", threads]);
    expect([p.server.maxInFlight, p.requests.length]).toEqual([most, 12]);
  });

  test("a Retry-After too long to wait for ends the scan, with no error row", async () => {
    const p = await project({ script: () => ({ status: 429, headers: { "retry-after": "3600" } }) });
    const stopped = await p.json(ASK);
    expect(stopped).toMatchObject({
      code: 3,
      stop: { reason: "outage" },
      scanners: { ask: { errors: 0, pending: 3 } },
    });
  });
});

describe.concurrent("spend", () => {
  test.each(["1", "2"])("--max-calls holds for one command (--max-processes %s)", async (threads) => {
    const p = await project({ count: 10 });
    const stopped = await p.json([...ASK, "--max-calls", "4", "--max-processes", threads]);
    expect(stopped).toMatchObject({ code: 3, scanners: { ask: { scans: 4, errors: 0, pending: 6 } } });
    expect([stopped.stderr.match(/limit of 4 calls/g).length, p.requests.length]).toEqual([1, 4]);
    const resumed = await p.json([...RESUME, "--max-calls", "6"]);
    expect(resumed).toMatchObject({ code: 0, usage: { calls: 6 }, total_usage: { calls: 10 } });
  });

  test("--max-cost starts no call past the limit", async () => {
    const p = await project({ count: 10, script: dear });
    const stopped = await p.json([...ASK, "--max-cost", "1", "--price", "2,10"]);
    const usage = { calls: 4, input_tokens: 400_000, output_tokens: 40_000, cost_usd: 1.2 };
    expect(stopped).toMatchObject({ code: 3, usage });
    expect(await p.json(RESUME)).toMatchObject({ code: 0, usage: { cost_usd: 1.8 }, total_usage: { cost_usd: 3 } });
    expect((await p.rows()).map((row) => row.scan_cost_usd)).toEqual(Array(10).fill(0.3));
  });

  test("a resume with another model leaves the first one's price behind", async () => {
    const p = await project({ script: dear });
    await p.run(["scan", "-T", "logs", "--ask", "Done?", "--price", "2,10"], { INQUEST_MODEL: LOCAL });
    const resumed = await p.json([...RESUME, "--model", "openai-api/local/other"]);
    expect(resumed.usage).toMatchObject({ calls: 3, cost_usd: null });
  });

  test("a listed model is priced, and an unknown price is never shown as zero", async () => {
    const p = await project({ count: 1, script: dear });
    expect((await p.run(ASK)).stdout).toContain("100,000 tokens in, 10,000 out; cost unknown");
    expect((await p.rows())[0].scan_cost_usd).toBeNull();
    // OpenAI lists 0.15 and 0.60 dollars per million tokens.
    expect((await p.json([...ASK, "--model", "openai/gpt-4o-mini"])).usage.cost_usd).toBe(0.021);
  });

  test("--dry-run counts calls and cached replies, and makes no call and no folder", async () => {
    const p = await project({ count: 5 });
    await p.run([...ASK, "--limit", "2", "--scans", "earlier"]);
    const dry = await p.json([...ASK, "--grep", "odd", "--dry-run", "--price", "0,1000", "--max-tokens", "100"]);
    expect(dry).toMatchObject({ code: 0, transcripts: 5, estimate: { calls: 5, cost_usd: 0.5 }, usage: { calls: 0 } });
    const { stdout } = await p.run([...ASK, "--dry-run"], { LOCAL_API_KEY: undefined });
    expect(stdout).toMatch(/ask +5 +3 +2 .* unknown/);
    expect([existsSync(p.path("scans")), p.requests.length]).toEqual([false, 2]);
  });
});

describe.concurrent("the cache", () => {
  test("keeps no error, refusal or unparsed reply", async () => {
    const replies = [YES, { status: 400 }, { refusal: "I will not." }, "Hard to say."];
    const p = await project({ count: 4, script: (request) => replies[caseOf(request) - 1] });
    await p.run(ASK);
    expect(readdirSync(p.path(".cache/replies"), { recursive: true }).filter((f) => /json/.test(f))).toHaveLength(1);
    p.script = () => YES;
    expect(await p.json(ASK)).toMatchObject({ code: 0, usage: { calls: 3, cached_calls: 1 } });
  });

  test("is keyed by endpoint and settings, and --no-cache passes it by", async () => {
    const p = await project({ count: 1 });
    const calls = async (...flags) => (await p.json([...ASK, ...flags])).usage.calls;
    expect([await calls("--no-cache"), await calls()]).toEqual([1, 1]);
    const others = [["--model-base-url", `${p.server.url}/other/v1`], ["--temperature", "0"], ["--no-cache"]];
    expect(await Promise.all(others.map((flags) => calls(...flags)))).toEqual([1, 1, 1]);
    expect(await calls("--max-connections", "2")).toBe(0);
  });
});
