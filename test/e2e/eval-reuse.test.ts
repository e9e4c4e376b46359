import { appendFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inquest } from "../support/cli.js";
import { answering, evalProject, MODEL, samplesIn } from "../support/evals.js";

const sums = (fields = "") =>
  `export const sums = task(({ n = 1 }) => ({ dataset: rows(8), scorer: match(), ${fields} }));`;
const grading = (request) => (request.model.startsWith("judge") ? "GRADE: C" : answering(request));

test("running again makes no call and leaves the log as it is", async () => {
  const { run, logs } = await evalProject(sums());
  const first = await run();
  expect(first.code).toBe(0);
  expect(first.json).toMatchObject({ complete: true, usage: { calls: 8, cached_calls: 0, cost_usd: null } });
  expect(first.task).toMatchObject({ name: "sums", model: MODEL, status: "success", samples: 8, reused: 0 });
  // Six of eight, with a standard error of sqrt(0.75 * 0.25 / 7).
  expect(first.task.metrics.match).toEqual({ accuracy: 0.75, stderr: expect.closeTo(0.163663, 5) });
  const again = await run("--max-connections", "3", "--max-retries", "1", "--timeout", "99");
  expect(again).toMatchObject({ calls: 0, task: { reused: 8, log: first.task.log, metrics: first.task.metrics } });
  expect(logs()).toHaveLength(1);
  expect(logs()[0]).toMatch(/^\d{4}-\d\d-\d\dT\d\d-\d\d-\d\d-00-00_sums_[A-Za-z0-9]{22}\.eval$/);
});

test("more samples or epochs run only the new ones, and the log that holds all replaces the others", async () => {
  const { run, logs } = await evalProject(sums());
  expect((await run("--limit", "3")).calls).toBe(3);
  expect(await run("--limit", "5")).toMatchObject({ calls: 2, task: { samples: 5, reused: 3 } });
  const { calls, task } = await run("--epochs", "2");
  expect(calls).toBe(11);
  expect(logs()).toHaveLength(1);
  expect(new Set((await samplesIn(task.log)).map((each) => `${each.task_id} ${each.task_repeat}`)).size).toBe(16);
  expect(await run("--limit", "2-3")).toMatchObject({ calls: 0, task: { samples: 2 } });
  expect(logs()).toHaveLength(2);
});

test("a log that was edited stays, and one that was deleted comes back for free", async () => {
  const { run, logs } = await evalProject(sums());
  const { task } = await run("--limit", "2", "--log-format", "json");
  appendFileSync(task.log, "\n");
  const larger = await run("--log-format", "json");
  expect(logs()).toHaveLength(2);
  rmSync(larger.task.log);
  expect((await run("--log-format", "json")).calls).toBe(0);
  expect(logs()).toHaveLength(2);
});

test("another scorer or reducer scores the stored outputs, and another grader pays only for grading", async () => {
  const { run, write, server, logs } = await evalProject(sums(), grading);
  await run();
  write(sums().replace("match()", "[includes(), modelGradedQa()]"));
  const graded = await run("--model-role", "grader=openai-api/local/judge");
  expect(graded.task).toMatchObject({
    reused: 8,
    metrics: { includes: { accuracy: 0.75 }, model_graded_qa: { accuracy: 1 } },
  });
  write(sums().replace("match()", "[includes(), modelGradedQa(), match()]"));
  expect((await run("--model-role", "grader=openai-api/local/judge", "--epochs-reducer", "max")).calls).toBe(0);
  await run("--model-role", "grader=openai-api/local/judge2");
  const models = server.requests.map(({ model }) => model);
  expect(["m", "judge", "judge2"].map((name) => models.filter((model) => model === name).length)).toEqual([8, 8, 8]);
  expect(logs()).toHaveLength(1);
});

test.each([
  ["a prompt", sums('solver: [systemMessage("Be brief."), generate()]'), []],
  ["the version", sums("version: 2"), []],
  ["an argument", sums(), ["-T", "n=2"]],
  ["a sampling setting", sums(), ["--temperature", "0.5"]],
  ["a limit", sums(), ["--message-limit", "9"]],
  ["the sandbox", sums(), ["--sandbox", "local"]],
])("changing %s runs the samples again, and keeps the older log", async (_, source, flags) => {
  const { run, write, logs } = await evalProject(sums());
  await run("--limit", "2");
  write(source);
  expect(await run("--limit", "2", ...flags)).toMatchObject({ calls: 2, task: { reused: 0 } });
  expect(logs()).toHaveLength(2);
});

test("another endpoint runs the samples again, and another key or folder does not", async () => {
  const { run, server, home } = await evalProject(sums());
  await run();
  expect((await run("-M", "api_key=dummy-other")).calls).toBe(0);
  expect((await run("--model-base-url", `${server.url}/other/v1`)).calls).toBe(8);
  renameSync(home, `${home}-moved`);
  const moved = await inquest(`${home}-moved`, ["eval", "tasks.ts", "--model", MODEL, "--json"], server.env);
  expect(moved.json.usage.calls).toBe(0);
});

test("a custom solver runs again when code that it uses changes, and not for its dataset, scorer or comments", async () => {
  const source = ({ count = 2, suffix = "!", right = "1", note = "" }) => `
    import { PREFIX } from "./words.ts";
    const suffix = "${suffix}";
    export const other = 1 + ${count};
    export const sums = task(() => {
      const dataset = rows(${count});
      const check = (state, target) => ({ value: state.output.completion === target[0] ? ${right} : 0 });
      const ask = (state, generate) => { /* ${note} */
        state.messages[0].content = PREFIX + state.input + suffix;
        return generate(state);
      };
      return { dataset, solver: ask, scorer: check };
    });`;
  const { run, write, home } = await evalProject(source({}), answering, { "words.ts": 'export const PREFIX = "a";' });
  await run();
  write(source({ count: 3, right: "10", note: "asks" }));
  expect(await run()).toMatchObject({ calls: 1, task: { metrics: { check: { mean: 10 } } } });
  write(source({ count: 3, suffix: "?" }));
  expect((await run()).calls).toBe(3);
  writeFileSync(join(home, "words.ts"), 'export const PREFIX = "b";');
  expect((await run()).calls).toBe(3);
});

test("a role counts only if the solver used it", async () => {
  const { run } = await evalProject(
    sums(
      'solver: async (state) => { state.output = await getModel(undefined, { role: "helper" }).generate(state.messages); }',
    ),
  );
  const roles = (helper, idle) => [
    "--limit",
    "2",
    "--model-role",
    `helper=${MODEL}${helper}`,
    "--model-role",
    `idle=${MODEL}${idle}`,
  ];
  expect((await run(...roles(1, 1))).calls).toBe(2);
  expect((await run(...roles(1, 2))).calls).toBe(0);
  expect((await run(...roles(2, 2))).calls).toBe(2);
  expect((await run(...roles(1, 1))).calls).toBe(0);
});

test("a new scorer that needs the sandbox runs the sample again, once", async () => {
  const source = (scorer) => `export const files = task({ dataset: rows(2), sandbox: "local", scorer: ${scorer},
    solver: [generate(), (state) => sandbox().writeFile("out", state.output.completion)] });`;
  const { run, write } = await evalProject(source("match()"));
  await run();
  write(
    source(
      'scorer({ name: "file" }, async (_, [target]) => ({ value: (await sandbox().readFile("out")) === target }))',
    ),
  );
  expect(await run()).toMatchObject({ code: 0, calls: 2, task: { reused: 0, metrics: { file: { mean: 1 } } } });
  expect((await run()).calls).toBe(0);
});

test("a log with scores does not give way to one without, and a removal is reported", async () => {
  const { run, logs } = await evalProject(sums());
  const { task } = await run("--limit", "2");
  expect((await run("--limit", "2", "--no-score")).task.replaced).toEqual([]);
  expect((await run()).task.replaced).toContain(task.log);
  expect(logs()).toHaveLength(1);
});
