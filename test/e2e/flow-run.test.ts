import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inquest } from "../support/cli.js";
import { answering, evalProject, MODEL, samplesIn } from "../support/evals.js";

const TASKS = `
export const sums = task(({ count = 4 }) => ({ dataset: rows(count), scorer: match(), config: { top_p: 0.5 }, metadata: { own: 1 } }));
export const words = task({ dataset: rows(8), scorer: includes() });`;
const IMPORTS = 'import { defineFlow, modelsMatrix, tasksMatrix } from "inquest/flow";\n';

/** A project whose spec is sweep.ts, for text, or sweep.json. */
async function flowProject(spec, script = answering, files = {}) {
  const project = await evalProject(TASKS, script, files);
  const { home, server } = project;
  const file = typeof spec === "string" ? "sweep.ts" : "sweep.json";
  const write = (value) =>
    writeFileSync(
      join(home, file),
      typeof value === "string" ? IMPORTS + value : JSON.stringify({ log_dir: "logs", ...value }),
    );
  write(spec);
  async function flow([command, ...flags] = ["run"], env = {}, target = file) {
    const before = server.requests.length;
    const result = await inquest(home, ["flow", command, target, "--json", ...flags], { ...server.env, ...env });
    return Object.assign(result, { calls: server.requests.length - before });
  }
  const read = (name) => readFileSync(join(home, "logs", name), "utf8");
  return { ...project, flow, write, read };
}

const one = (fields = {}, rest = {}) => ({ tasks: [{ name: "./tasks.ts@sums", model: MODEL, ...fields }], ...rest });

test("with one model's key wrong the other tasks finish, a rerun makes the missing calls, and a third none", async () => {
  const spec = `export default defineFlow({ log_dir: "logs", tasks: tasksMatrix({ task: "./tasks.ts",
    model: ["${MODEL}1", "${MODEL}2", { name: "${MODEL}3", api_key: "\${THIRD_KEY}" }] }) });`;
  const script = (request) => (request.headers.authorization.endsWith("wrong") ? { status: 401 } : answering(request));
  const { flow, read, home } = await flowProject(spec, script);

  const first = await flow(["run"], { THIRD_KEY: "dummy-wrong" });
  expect(first.code).toBe(3);
  expect(first.stderr.match(/error:/g)).toHaveLength(1);
  expect(first.json.tasks.map(({ status }) => status)).toEqual([
    "success",
    "success",
    "success",
    "success",
    "error",
    "error",
  ]);
  expect(first.json.tasks[1]).toMatchObject({ name: "words", samples: 8, metrics: { includes: { accuracy: 0.75 } } });
  expect(await flow(["check"])).toMatchObject({ code: 3, calls: 0 });

  expect(await flow(["run"], { THIRD_KEY: "dummy-right" })).toMatchObject({ code: 0, calls: 12 });
  const third = await flow(["run"], { THIRD_KEY: "dummy-right" });
  expect(third).toMatchObject({ code: 0, calls: 0 });
  expect(await flow(["run"], { THIRD_KEY: "dummy-right" }, "logs/flow.yaml")).toMatchObject({ code: 0, calls: 0 });
  expect(await flow(["check"])).toMatchObject({ code: 0, calls: 0 });

  const manifest = JSON.parse(read("eval-set.json"));
  expect(manifest.eval_set_id).toBe(read(".eval-set-id"));
  expect(new Set(manifest.tasks.map(({ task_id }) => task_id)).size).toBe(6);
  for (const { task_id, sequence } of manifest.tasks) expect(third.json.tasks[sequence].log).toContain(task_id);
  expect(readdirSync(join(home, "logs")).filter((name) => name.endsWith(".eval"))).toHaveLength(6);
  expect(read("flow.yaml") + read("eval-set.json")).not.toContain("dummy-");
});

test("a model that does not answer holds up no other", async () => {
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  let fast = 0;
  const script = async (request) => {
    if (request.model === "slow") await released;
    else if (++fast === 6 * 40) release();
    return answering(request);
  };
  const tasks = ["slow", "fast"].flatMap((name) =>
    [1, 2, 3, 4, 5, 6].map((seed) => ({
      name: "./tasks.ts@sums",
      args: { count: 40 },
      model: `openai-api/local/${name}`,
      config: { seed },
    })),
  );
  const { flow } = await flowProject({ tasks }, script);
  const { code, calls, json } = await flow();
  expect([code, calls]).toEqual([0, 480]);
  expect(json.tasks[1].variant).toBe("seed=2");
});

test("one cost limit covers the sweep", async () => {
  const tasks = [1, 2, 3].map((seed) => ({ name: "./tasks.ts@words", model: MODEL, config: { seed } }));
  const { flow } = await flowProject({ tasks }, (request) => ({
    text: answering(request),
    usage: { input: 1e6, output: 0 },
  }));
  const stopped = await flow(["run", "--max-cost", "10", "--price", "1,1"]);
  expect(stopped).toMatchObject({ code: 3, calls: 10 });
  expect(stopped.json.usage.cost_usd).toBe(10);
  expect(await flow()).toMatchObject({ code: 0, calls: 14 });
});

test("a failed sample is retried at once, unless the options say not to", async () => {
  const failing = (request) => (request.index % 5 === 0 ? { status: 400 } : answering(request));
  expect(await (await flowProject(one(), failing)).flow()).toMatchObject({ code: 0, calls: 5 });
  const { flow } = await flowProject(one({}, { options: { retry_on_error: 0, fail_on_error: false } }), failing);
  expect(await flow()).toMatchObject({ code: 3, calls: 4 });
});

test("a spec's fields reach the requests and the log, over the task's own, and flow_metadata does not", async () => {
  const fields = {
    ...{ args: { count: 3 }, sample_id: [2, 3], epochs: { epochs: 2, reducer: "max" }, config: { temperature: 0.7 } },
    solver: [{ name: "system_message", args: { template: 'Reply as {"a": 1}' } }, "chain_of_thought", "generate"],
    ...{ scorer: { name: "includes" }, metadata: { kept: 2 }, flow_metadata: { hidden: "unseen" }, message_limit: 9 },
    model: "openai-api/other/m",
  };
  const { flow, write, server } = await flowProject({});
  const env = { OTHER_BASE_URL: `${server.url}/v1`, OTHER_API_KEY: "dummy" };
  write(
    one(fields, {
      env,
      defaults: { config: { max_tokens: 100 } },
      options: { log_format: "json", metadata: { run: 3 } },
    }),
  );
  const { calls, json } = await flow();
  expect(calls).toBe(4);
  expect(server.requests[0].body).toMatchObject({ temperature: 0.7, top_p: 0.5, max_tokens: 100 });
  expect(server.requests[0].messages[0].text).toBe('Reply as {"a": 1}');
  const text = readFileSync(json.tasks[0].log, "utf8");
  expect(JSON.parse(text).eval).toMatchObject({
    metadata: { own: 1, kept: 2, run: 3 },
    config: { epochs: 2, epochs_reducer: ["max"], message_limit: 9 },
    scorers: [{ name: "includes" }],
  });
  expect(text).not.toContain("unseen");
});

test("tasks come from packages, factories and live objects, and share samples with inquest eval", async () => {
  const files = {
    "node_modules/@lab/evals/package.json":
      '{ "name": "@lab/evals", "type": "module", "exports": { "import": "./main.js" } }',
    "node_modules/@lab/evals/main.js": 'export { trivia } from "./trivia.js";',
    "node_modules/@lab/evals/trivia.js": `import { jsonDataset, task } from "inquest/eval"; export const trivia = task({ dataset: jsonDataset("rows.jsonl") });`,
    "node_modules/@lab/evals/rows.jsonl": '{"input": "Q1"}\n',
  };
  const spec = `import { sums, words } from "./tasks.ts";
    const sized = ({ size }) => sums({ count: size });
    export default defineFlow({ log_dir: "logs", defaults: { model: { name: "${MODEL}" } }, tasks: [
      "@lab/evals/trivia", words, sums({ count: 2 }), { factory: sums, args: { count: 3 } }, { factory: sized, args: { size: 5 } },
      { name: "plain", factory: () => ({ dataset: [{ input: "Q1" }] }) }] });`;
  const { flow, home, server } = await flowProject(spec, answering, files);
  await inquest(home, ["eval", "tasks.ts@words", "--model", MODEL], server.env);
  const { tasks } = (await flow()).json;
  expect(tasks.map(({ name, samples, reused }) => `${name} ${reused}/${samples}`)).toEqual([
    "@lab/evals/trivia 0/1",
    "words 8/8",
    "sums 0/2",
    "sums 0/3",
    "sums 0/5",
    "plain 0/1",
  ]);
});

test("tasks that differ only in scorer or samples pay once, and each keeps its log", async () => {
  const tasks = [{ scorer: "match" }, { scorer: "includes" }, { sample_id: 1 }].map((fields) => one(fields).tasks[0]);
  const { flow } = await flowProject({ tasks });
  const first = await flow();
  expect(first.calls).toBe(4);
  const logs = first.json.tasks.map(({ log }) => log);
  expect((await flow()).json.tasks.map(({ log }) => log)).toEqual(logs);
  expect(await Promise.all(logs.map(async (log) => (await samplesIn(log)).length))).toEqual([4, 4, 1]);
});

test("a dry run says what is reused, why the rest is not and what it would cost, and writes nothing", async () => {
  const { flow, write, home } = await flowProject(one(), (request) => ({
    text: answering(request),
    usage: { input: 900, output: 100 },
  }));
  const dryRun = ["run", "--dry-run", "--price", "1000,1000"];
  const fresh = await flow(dryRun, { LOCAL_API_KEY: "" });
  expect(fresh).toMatchObject({ code: 0, calls: 0 });
  expect(fresh.json.tasks).toMatchObject([
    { to_run: 4, reasons: ["has not run here"], estimate: { calls: 4, output_tokens: 1200 } },
  ]);
  expect(existsSync(join(home, "logs"))).toBe(false);
  await flow(["run", "--limit", "1"]);
  expect((await flow(dryRun)).json).toMatchObject({
    estimate: { calls: 3, cost_usd: 3 },
    tasks: [{ reused: 1, to_run: 3 }],
  });
  write(one({ config: { temperature: 1 } }));
  expect((await flow(dryRun)).json.tasks[0].reasons).toEqual([
    "differs from an earlier run in its model settings or endpoint",
  ]);
});

test("a log of another task needs log_dir_allow_dirty, and one of an earlier version does not", async () => {
  const { flow, write, home } = await flowProject(one());
  const [{ log }] = (await flow()).json.tasks;
  write(one({ config: { temperature: 1 } }));
  expect((await flow()).code).toBe(0);
  copyFileSync(log, join(home, "logs/other.eval"));
  expect(await flow()).toMatchObject({ code: 2, stderr: expect.stringMatching(/other\.eval.*--log-dir-allow-dirty/) });
  expect((await flow(["run", "--log-dir-allow-dirty"])).code).toBe(0);
  const unique = await flow(["run", "--log-dir-create-unique"]);
  expect([unique.json.log_dir, unique.calls]).toEqual([join(home, "logs_1"), 4]);
  expect((await flow(["run", "--log-dir-allow-dirty", "--set", "options.eval_set_id=new"])).stderr).toContain(
    "eval_set_id",
  );
});

test.each([
  [{ approval: "human" }, {}, /tasks\[1\]|sweep\.json:\d+.*"approval"/],
  [{}, { options: { log_shared: true } }, /"log_shared"/],
  [{ config: { logprobs: true } }, {}, /"logprobs"/],
  [{ name: "./tasks.ts@sumz" }, {}, /"sums"/],
  [{ name: "nowhere/task" }, {}, /nowhere/],
  [{ args: { cuont: 1 } }, {}, /"cuont"/],
  [{ name: "./tasks.ts", args: { cuont: 1 } }, {}, /"cuont"/],
  [{ version: 2 }, {}, /version is 0, not 2/],
  [{ model: null }, {}, /no model/],
  [{ model: { name: MODEL, api_key: `\${UNSET}` } }, {}, /UNSET/],
  [{ model: "openai-api/unknown/m" }, {}, /UNKNOWN_/],
  [{}, {}, /same task/],
])("a second task with %j %j stops the sweep before any call", async (fields, rest, message) => {
  const { flow, home } = await flowProject({ ...rest, tasks: [...one().tasks, ...one(fields).tasks] });
  expect(await flow()).toMatchObject({ code: 2, calls: 0, stderr: expect.stringMatching(message) });
  expect(existsSync(join(home, "logs"))).toBe(false);
});
