import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { answering, evalProject, samplesIn } from "../support/evals.js";

const sums = (fields = "") => `export const sums = task({ dataset: rows(8), scorer: match(), ${fields} });`;
const REJECTED = { status: 400, body: { error: { message: "Bad prompt." } } };
const GRADER = ["--model-role", "grader=openai-api/local/judge"];

test("an errored sample is counted apart from the wrong answers, and only it runs again", async () => {
  let isBroken = true;
  const { run, logs } = await evalProject(sums(), (request) =>
    isBroken && /Q[12]$/.test(request.prompt) ? REJECTED : answering(request),
  );
  const first = await run("--no-fail-on-error");
  expect(first).toMatchObject({
    code: 3,
    task: { status: "success", errors: 2, metrics: { match: { accuracy: 4 / 6 } } },
  });
  expect((await samplesIn(first.task.log)).filter(({ error }) => error).map(({ score }) => score ?? null)).toEqual([
    null,
    null,
  ]);
  isBroken = false;
  expect(await run()).toMatchObject({ code: 0, calls: 2, task: { errors: 0, metrics: { match: { accuracy: 0.75 } } } });
  expect(logs()).toHaveLength(1);
});

test.each([
  [[], 1, 1],
  [["--fail-on-error", "3"], 3, 1],
  [["--fail-on-error", "0.5"], 4, 1],
  [["--continue-on-fail"], 8, 1],
  [["--no-fail-on-error"], 8, 3],
])("with %j, a model that rejects everything gets %i calls", async (flags, calls, code) => {
  const { run } = await evalProject(sums(), () => REJECTED);
  expect(await run("--max-samples", "1", ...flags)).toMatchObject({
    code,
    calls,
    task: { errors: calls, metrics: {} },
  });
});

test("a sample is tried again at once, with fresh calls", async () => {
  const flaky =
    'solver: [generate(), ({ output }) => { if (output.completion === "oops") throw new Error("Flaky."); }]';
  const { run } = await evalProject(sums(flaky), (request) => (request.index < 2 ? "oops" : answering(request)));
  expect(await run("--limit", "1", "--retry-on-error", "2")).toMatchObject({ code: 0, calls: 3 });
});

test("a wrong key fails the task with one message, and no log", async () => {
  const { run } = await evalProject(sums(), () => ({ status: 401 }));
  const { code, stderr, task } = await run();
  expect(code).toBe(1);
  expect(stderr.match(/error:/g)).toHaveLength(1);
  expect(task).toMatchObject({ status: "error", errors: 0, pending: 8, log: null });
});

test.each([
  ["rejects its key", { status: 401 }],
  ["rejects the prompt", REJECTED],
])("when the grader %s, the outputs are not paid for again", async (_, failure) => {
  let isBroken = true;
  const script = (request) => (request.model === "judge" ? (isBroken ? failure : "GRADE: C") : answering(request));
  const { run, server } = await evalProject(sums().replace("match()", "modelGradedQa()"), script);
  expect((await run(...GRADER)).code).toBe(1);
  isBroken = false;
  expect((await run(...GRADER)).task.metrics.model_graded_qa.accuracy).toBe(1);
  expect(server.requests.filter(({ model }) => model === "m")).toHaveLength(8);
});

test("a grade that cannot be read leaves the sample unscored, and the grader gets none of the task's settings", async () => {
  const script = (request) =>
    request.model === "judge" ? (request.prompt.includes("Q1") ? "Hmm." : "GRADE: C") : answering(request);
  const { run, server } = await evalProject(
    sums("config: { temperature: 0.9 }").replace("match()", "modelGradedQa()"),
    script,
  );
  expect((await run(...GRADER)).task).toMatchObject({
    unscored: 1,
    errors: 0,
    metrics: { model_graded_qa: { accuracy: 1 } },
  });
  expect(new Set(server.requests.map(({ model, body }) => `${model} ${body.temperature}`))).toEqual(
    new Set(["m 0.9", "judge undefined"]),
  );
});

test.each([
  [["--message-limit", "5"], "message", 2],
  [["--turn-limit", "3"], "turn", 3],
  [["--token-limit", "350"], "token", 4],
  [["--cost-limit", "0.00025", "--price", "1,1"], "cost", 3],
])("%j ends a sample that would go on for ever, and it is scored", async (flags, limit, calls) => {
  const loop = 'solver: [useTools([tool({ name: "again", description: "Again.", execute: () => "ok" })]), generate()]';
  const { run } = await evalProject(sums(loop), () => ({
    toolCalls: [{ name: "again", arguments: {} }],
    usage: { input: 90, output: 10 },
  }));
  const result = await run("--limit", "1", ...flags);
  expect(result).toMatchObject({ code: 0, calls, task: { limited: 1, metrics: { match: { accuracy: 0 } } } });
  expect(await samplesIn(result.task.log)).toMatchObject([{ limit }]);
});

test.each([
  ["a model that never answers", ""],
  ["a solver that never ends", "solver: () => new Promise(() => {})"],
  ["a command that never ends", 'sandbox: "local", solver: () => sandbox().exec(["sleep", "600"])'],
])("the time limit ends %s", async (_, fields) => {
  const { run } = await evalProject(sums(fields), () => new Promise(() => {}));
  const { code, task } = await run("--limit", "1", "--time-limit", "0.5");
  expect(code).toBe(0);
  expect(await samplesIn(task.log)).toMatchObject([{ limit: "time" }]);
});

test.each([
  [sums("mesageLimit: 3"), [], /"mesageLimit".*"messageLimit"/],
  [sums("config: { temprature: 1 }"), [], /"temprature".*"temperature"/],
  [sums('epochs: { epochs: 2, reducer: "pass_at_3" }'), [], /needs 3 epochs/],
  [sums('sandbox: "dokcer"'), [], /dokcer/],
  [`${sums()} export const twice = task({ dataset: [...rows(1), ...rows(1)] });`, [], /twice.*\b1\b/s],
  [sums(), ["-T", "size=3"], /argument "size"/],
  [sums(), ["--solver", "chain_of_thougt"], /"chain_of_thought"/],
  [sums(), ["--max-cost", "1"], /--price/],
  [sums(), ["--cache"], /independent/],
  [sums(), ["--approval", "human"], /--approval/],
  ["export const x = 1;", [], /exports no task/],
])("bad input is named before any call: %s %j", async (source, flags, message) => {
  const { run } = await evalProject(source);
  expect(await run(...flags)).toMatchObject({ code: 2, calls: 0, stderr: expect.stringMatching(message) });
});

test("no key reaches the log folder", async () => {
  const source = `export const sums = task(({ api_key }) => ({ dataset: rows(1), config: { extra_headers: { "x-key": "dummy-header" } } }));`;
  const { run, home, server } = await evalProject(source);
  const url = `${server.url.replace("//", "//user:dummy-url@")}/v1`;
  const role = `grader={model: openai-api/local/judge, args: {api_key: dummy-role}, base_url: "${url}"}`;
  const result = await run(
    "--log-format",
    "json",
    "-M",
    "api_key=dummy-arg",
    "-T",
    "api_key=dummy-task",
    "--model-role",
    role,
  );
  expect(result.code).toBe(0);
  const files = readdirSync(join(home, "logs"), { recursive: true }).filter((name) => /\.jsonl?$/.test(name));
  expect(files).toHaveLength(3);
  for (const name of files) expect(readFileSync(join(home, "logs", name), "utf8")).not.toContain("dummy-");
});
