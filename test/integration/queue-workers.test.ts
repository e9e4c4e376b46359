import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { evaluate, task } from "../../src/eval/index.js";
import { run } from "../../src/flow/index.js";
import { mockModel } from "../../src/models/index.js";
import { scan, scanner } from "../../src/scan/index.js";
import { cluster, keyless, until } from "../support/cluster.js";
import { folder } from "../support/folders.js";
import { writeEvalLog, writeJsonLog } from "../support/inspect-log.js";
import { ASK, IMPORTS, LOCAL, project, YES } from "../support/project.js";
import { freePort, REDIS_PASSWORD } from "../support/redis.js";

const TASKS = `import { includes, jsonDataset, task } from "inquest/eval";
export const read = task({
  dataset: jsonDataset("data/rows.jsonl", { fields: { files: "files" } }),
  sandbox: "local",
  async solver(state, generate) {
    const { sandbox } = await import("inquest/eval");
    state.messages.push({ role: "user", content: await sandbox().readFile("note.txt") });
    await generate(state);
  },
  scorer: includes(),
});
export const plain = task({
  dataset: ["a", "b", "c"].map((input) => ({ input, target: "yes" })),
  async solver(state, generate) {
    if (state.input === process.env.FATAL) process.exit(7);
    await generate(state);
  },
  scorer: includes(),
});`;
const FILES = {
  "tasks.ts": TASKS,
  "data/rows.jsonl": '{"input": "Read.", "target": "yes", "files": {"note.txt": "note.txt"}}',
  "data/note.txt": "From the project.",
  "s.ts": `${IMPORTS}export const judge = llmScanner({ question: "Done?", answer: "boolean" });`,
  "sweep.yaml": `log_dir: out/sweep
env: { WRITTEN_TOKEN: dummy-written-token, PASSED_TOKEN: "\${WORKER_TOKEN}" }
tasks: [{ name: ./tasks.ts@plain, model: { name: ${LOCAL}, api_key: "\${WORKER_TOKEN}" } }]
options: { scanner: { file: s.ts, model: ${LOCAL} } }`,
};
const EVAL = (name) => ["eval", `tasks.ts@${name}`, "--model", LOCAL, "--log-dir", `out/${name}`, "--json"];

async function setUp(context, options) {
  const [p, queue] = [await project({ files: FILES, ...options }), await cluster()];
  context.onTestFinished(queue.close);
  return { p, queue, env: keyless(p.server.env), isEmpty: async () => (await queue.redis.client.dbsize()) === 0 };
}

test("two runs wait for a fit worker, share it, and leave no key anywhere and nothing in Redis", async (context) => {
  const { p, queue, env, isEmpty } = await setUp(context);
  const traffic = await queue.redis.traffic();
  const runs = [EVAL("read"), ["flow", "run", "sweep.yaml", "--json"]].map((args) => queue.run(p.cwd, args, env));
  await until(() => runs.every(({ said }) => said.includes("Waiting for a worker")));

  const keys = { ...p.server.env, WORKER_TOKEN: "dummy-worker-token" };
  const change = (copy) => {
    writeFileSync(join(copy, "data/note.txt"), "Another note.");
    writeFileSync(join(copy, "tasks.ts"), TASKS.replace("exit(7)", "exit(8)"));
    writeFileSync(join(copy, "s.ts"), FILES["s.ts"].replace("Done?", "Finished?"));
  };
  const unfit = queue.worker(p.cwd, keys, { change });
  const reasons = ["samples' files of task 1 (read)", "the solver of task 1 (plain)", "scanner judge"];
  for (const said of [() => unfit.said, () => runs.map((each) => each.said).join()])
    await until(() => reasons.every((reason) => said().includes(reason)));
  expect(p.requests).toEqual([]);

  queue.worker(p.cwd, keys);
  const [{ json: evaluated }, { json: swept }] = await Promise.all(runs.map(({ done }) => done));
  expect(evaluated).toMatchObject({ complete: true, tasks: [{ metrics: { includes: { accuracy: 1 } } }] });
  expect(swept).toMatchObject({ complete: true, usage: { calls: 6 }, scan: { scanners: { judge: { results: 3 } } } });
  expect(p.requests.filter(({ prompt }) => prompt.includes("From the project."))).toHaveLength(1);
  expect(p.requests.filter(({ headers }) => headers.authorization === "Bearer dummy-worker-token")).toHaveLength(3);
  await until(isEmpty);

  const stored = readdirSync(p.path("out"), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => readFileSync(join(parentPath, name), "latin1"));
  const everything = [...traffic, ...stored, unfit.said, ...runs.map(({ said }) => said)].join("\n");
  expect(traffic.join()).toContain("ANSWER: yes");
  expect(everything.match(/dummy-[\w-]+/g)).toBeNull();
});

test("a unit that keeps killing its thread ends as an error, and those beside it get their results", async (context) => {
  const source = `${IMPORTS}export const calm = scanner({}, async () => ({ value: (await getModel().generate("Hi")).model }));
    export const fatal = scanner({}, ({ transcript_id }) => (transcript_id === "t2" ? process.exit(7) : { value: 1 }));`;
  const { p, queue, env } = await setUp(context, { files: { ...FILES, "s.ts": source } });
  queue.worker(p.cwd, { ...p.server.env, FATAL: "b" }, { concurrency: 3 });
  const scanned = await queue.run(p.cwd, ["scan", "s.ts", "-T", "logs", "--model", "mockllm/m", "--json"], env).done;
  expect(scanned.json.scanners).toMatchObject({ calm: { results: 3, errors: 0 }, fatal: { results: 2, errors: 1 } });
  expect((await p.rows()).filter((row) => row.scan_error)).toMatchObject([
    { transcript_id: "t2", value: null, scan_error: expect.stringMatching(/begun 3 times.*code 7/) },
  ]);

  const evaluated = await queue.run(p.cwd, [...EVAL("plain"), "--no-fail-on-error"], env).done;
  expect(evaluated.json.tasks).toMatchObject([{ errors: 1, pending: 0, metrics: { includes: { accuracy: 1 } } }]);
});

test("a worker's stale or missing copy of a log is an error that names it, and never a result", async (context) => {
  const queue = await cluster();
  context.onTestFinished(queue.close);
  const [home, copy] = [folder(), folder()];
  const log = (content) => ({ samples: [{ id: 1, messages: [{ role: "user", content }] }] });
  for (const [dir, content] of [
    [home, "fresh"],
    [copy, "stale"],
  ]) {
    await writeEvalLog(join(dir, "logs/a.eval"), log(content));
    await writeJsonLog(join(dir, "logs/b.json"), log(content));
  }
  await writeEvalLog(join(home, "logs/c.eval"), log("fresh"));
  queue.worker(copy, {});
  const { code, json } = await queue.run(home, ["scan", "-T", "logs", "--grep", "stale", "--json"], {}).done;
  expect([code, json.scanners.grep]).toMatchObject([3, { results: 0, errors: 3 }]);
  expect(json.skipped.map(({ reason }) => reason)).toEqual(
    [/other content/, /other content/, /ENOENT/].map(({ source }) =>
      expect.stringMatching(`^On the worker .*${source}`),
    ),
  );
});

test("a worker with a wrong key leaves its units to the others, and a key that is wrong on all stops the run", async (context) => {
  let isRevoked = false;
  const isWrong = ({ headers }) => isRevoked || headers.authorization.endsWith("wrong-key");
  const script = async (request) => {
    if (isWrong(request)) return { status: 401 };
    // The good worker is kept busy, so that the other is sure to get a unit.
    await until(() => p.requests.some(isWrong));
    return isRevoked ? { status: 401 } : YES;
  };
  const { p, queue, env } = await setUp(context, { count: 4, script });
  const patient = { ...env, INQUEST_QUEUE_PATIENCE: "10" };
  const good = queue.worker(p.cwd, p.server.env, { concurrency: 1 });
  const first = queue.run(p.cwd, [...ASK, "--json"], patient);
  await until(() => p.requests.length > 0);
  const bad = queue.worker(p.cwd, { ...p.server.env, LOCAL_API_KEY: "dummy-wrong-key" }, { concurrency: 1 });
  expect((await first.done).json).toMatchObject({ complete: true, scanners: { ask: { results: 4, errors: 0 } } });
  expect(first.said).toMatch(new RegExp(`:${bad.child.pid}: .*key was rejected.*go to the other workers`));
  expect(first.said).not.toContain(`:${good.child.pid}: `);
  expect(p.requests.filter((request) => !isWrong(request))).toHaveLength(4);

  isRevoked = true;
  const second = await queue.run(p.cwd, [...ASK, "--json", "--no-cache", "--scans", "out"], patient).done;
  expect(second.json).toMatchObject({ complete: false, scanners: { ask: { results: 0, errors: 0 } } });
  expect(second.stderr).toContain("key was rejected");
});

test("SIGTERM drains a worker, and the work of a run that is abandoned stops and is cleared away", async (context) => {
  const held = [];
  const script = () => new Promise((resolve) => held.push(() => resolve(YES)));
  const { p, queue, env } = await setUp(context, { count: 9, script });
  const first = queue.worker(p.cwd, p.server.env);
  const coordinator = queue.run(p.cwd, [...ASK, "--max-transcripts", "4"], { ...env, INQUEST_QUEUE_PATIENCE: "4" });
  await until(() => held.length === 2);
  const [waiting] = await queue.redis.client.keys("*:wait");
  expect(await queue.redis.client.llen(waiting)).toBe(2);
  first.child.kill("SIGTERM");
  await until(() => first.said.includes("Stopping"));
  for (const answer of held.splice(0)) answer();
  expect((await first.done).code).toBe(0);
  expect([await p.ids(), p.requests.length]).toEqual([["t1", "t2"], 2]);

  const second = queue.worker(p.cwd, p.server.env);
  await until(() => held.length === 2);
  coordinator.child.kill("SIGKILL");
  await coordinator.done;
  for (const answer of held.splice(0)) answer();
  await until(() => second.said.includes("Left the scan"));
  expect([await queue.redis.client.keys("*"), p.requests.length]).toEqual([[expect.stringMatching(/:replies:/)], 4]);

  const announcement = { version: "0.0.1", protocol: 1, label: "an old run", beatMs: 1000 };
  await queue.redis.client.set("inquest:run:old:announcement", JSON.stringify(announcement));
  await queue.redis.client.sadd("inquest:runs", "old");
  await until(() => second.said.includes("Refusing an old run. The run has Inquest 0.0.1"));
});

test("what cannot go through a queue is refused before anything is sent, and no password is shown", async () => {
  const p = await project({ files: FILES });
  const queue = `redis://:${REDIS_PASSWORD}@127.0.0.1:${await freePort()}`;
  const scanning = {
    queue,
    transcripts: p.path("logs"),
    scans: p.path("scans"),
    scanners: [{ name: "llm_scanner", params: { question: "Done?", answer: "boolean" } }],
    model: "openai/gpt-5",
  };
  const own = task({ dataset: [{ input: "a" }] });
  const sweep = (fields) => run({ log_dir: p.path("out"), tasks: [p.path("tasks.ts@plain")], ...fields }, { queue });
  for (const [attempt, message] of [
    [() => scan(scanning), /^Redis at redis:\/\/127.0.0.1:\d+ cannot be used: connect ECONNREFUSED/],
    [() => scan({ ...scanning, queue: queue.replace("redis", "http") }), /^The queue must be a URL/],
    [() => scan({ ...scanning, scanners: [scanner({}, () => ({ value: 1 }))] }), /^"scanners" is an object/],
    [() => scan({ ...scanning, modelArgs: { api_key: "k" } }), /^"model_args.api_key" may hold a key/],
    [() => scan({ ...scanning, modelConfig: { extra_headers: { a: "b" } } }), /extra_headers.a" may hold a key/],
    [() => scan({ ...scanning, model: "openai/unheard-of", maxCost: 1 }), /^The price of openai\/unheard-of/],
    [() => evaluate({ queue, tasks: own, logDir: p.path("out"), model: "mockllm/m" }), /^"tasks" is an object/],
    [() => scan({ ...scanning, model: mockModel("x") }), /^"model" is an object/],
    [() => sweep({ tasks: [{ factory: own }] }), /code in this spec cannot reach/],
    [() => sweep({ env: { HF_TOKEN: "dummy-token" } }), /^"env.HF_TOKEN" may hold a key/],
  ]) {
    const said = await attempt().catch((error) => error.message);
    expect(said).toMatch(message);
    expect(said).not.toContain("dummy");
  }
  expect(readdirSync(p.cwd).filter((name) => /^(out|scans)$/.test(name))).toEqual([]);
});
