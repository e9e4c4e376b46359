import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { python } from "../support/python.js";
import { COLD, MODEL, PYTHON_IMPORTS, pythonSweep, pythonTask } from "../support/python-sweep.js";

const never = () => new Promise(() => {});
const numbers = ({ requests }) => requests.map(({ prompt }) => Number(/\d+$/.exec(prompt))).sort((a, b) => a - b);
const counting = (count, options = {}) => ({ tasks: [{ name: "./tasks.py@one", args: { count } }], options });
const WITH_PID = {
  "tasks.py": `import os\nopen("pid", "w").write(str(os.getpid()))\n${PYTHON_IMPORTS}${pythonTask("one")}`,
};

function isAlive(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync(`/proc/${pid}`) || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

test("every field reaches Inspect, over the task's own, and no key reaches a file", async () => {
  const own = `config=GenerateConfig(top_p=0.5, temperature=1), metadata={"own": 1}, tags=["own"], model="${MODEL}2"`;
  const solvers = `from inspect_ai.solver import chain, generate, solver, system_message
@solver
def persona(tone="flat", name="nobody", service=None):
    assert service["api_key"].endswith("solver-key")
    return chain(system_message(f"{name} is {tone}"), generate())`;
  const grader = {
    name: `${MODEL}-grader`,
    api_key: "literal-grader-key",
    config: { extra_headers: { "X-Team": "literal-header" } },
  };
  const task = {
    name: "./tasks.py@one",
    args: { count: 5, api_key: "literal-task-key" },
    ...{ sample_id: [2, 4], epochs: { epochs: 2, reducer: "max" }, sandbox: "local" },
    solver: [
      { name: "./solvers.py@persona", args: { tone: "dry", name: "Ada", service: { api_key: "literal-solver-key" } } },
    ],
    ...{ extra_args: { solver: { tone: "warm" } }, scorer: "model_graded_qa", model_roles: { grader } },
    ...{ config: { temperature: 0, logprobs: true }, metadata: { task: 2 }, token_limit: 5000, working_limit: 90 },
  };
  const sweep = await pythonSweep(
    {
      defaults: { model_prefix: { [`${MODEL}2`]: { api_key: "literal-model-key", config: { seed: 7 } } } },
      tasks: [task],
      options: {
        metadata: { run: 3 },
        tags: ["run"],
        log_buffer: 1,
        bundle_dir: "site",
        bundle_url_map: { site: "web" },
      },
    },
    {
      "tasks.py": PYTHON_IMPORTS + pythonTask("one", own).replace("count=2", "count=2, api_key=None"),
      "solvers.py": solvers,
    },
  );
  sweep.script = ({ model }) => (model === "m2" ? "yes" : "GRADE: C");
  const report = await sweep.run();
  expect(report, report.stderr).toMatchObject({ code: 0, calls: 8, tasks: [{ model: `${MODEL}2`, samples: 4 }] });
  expect(report.bundle_url).toMatch(/web$/);
  expect(existsSync(join(sweep.home, "site/index.html"))).toBe(true);
  const [solving, grading] = ["m2", "m-grader"].map((name) => report.requests.filter(({ model }) => model === name));
  expect(solving.map(({ prompt }) => prompt).sort()).toEqual([2, 2, 4, 4].map((n) => `Ada is warm\none plain ${n}`));
  expect(solving[0]).toMatchObject({
    body: { temperature: 0, top_p: 0.5, seed: 7 },
    headers: { authorization: "Bearer literal-model-key" },
  });
  expect(grading[0].headers).toMatchObject({ authorization: "Bearer literal-grader-key", "x-team": "literal-header" });
  const log = await python("whole_log", { path: report.tasks[0].log });
  expect(log.eval).toMatchObject({
    ...{ metadata: { own: 1, task: 2, run: 3 }, sandbox: { type: "local" } },
    config: { epochs_reducer: ["max"], token_limit: 5000, working_limit: 90, log_buffer: 1, retry_on_error: 3 },
    eval_set_id: sweep.read("logs/.eval-set-id"),
  });
  // Inspect gives the tags in no fixed order.
  expect(log.eval.tags.toSorted()).toEqual(["own", "run"]);
  expect(log.plan.config).toMatchObject({ logprobs: true, max_retries: 5 });
  const files = readdirSync(sweep.home, { recursive: true, withFileTypes: true }).filter(
    (entry) => entry.isFile() && entry.name !== "sweep.json",
  );
  const leaks = files.filter(({ parentPath, name }) =>
    /literal-(\w+-key|header)/.test(readFileSync(join(parentPath, name), "latin1")),
  );
  expect([leaks, JSON.stringify(log).match(/literal-(\w+-key|header)/g)]).toEqual([[], null]);
  task.epochs.epochs = 3;
  grader.config.extra_headers["X-Team"] = "another";
  sweep.write("sweep.json", JSON.stringify({ ...JSON.parse(sweep.read("sweep.json")), tasks: [task], options: {} }));
  expect(await sweep.run()).toMatchObject({ code: 0, calls: 4 });
});

test.each([
  ["Ctrl-C", 130, ({ child }) => child.kill("SIGINT")],
  ["SIGKILL", null, ({ child }) => child.kill("SIGKILL")],
  ["SIGKILL of both processes", null, ({ child }, pid) => process.kill(pid, "SIGKILL") && child.kill("SIGKILL")],
])("after %s no Python is left, and a rerun repeats no saved sample", async (_, code, stop) => {
  const sweep = await pythonSweep(counting(6, { max_samples: 1 }), WITH_PID, COLD);
  const pid = () => Number(sweep.read("pid"));
  sweep.script = ({ index }) => (index < 3 ? "yes" : stop(sweep, pid()) && never());
  const first = await sweep.run();
  expect(first).toMatchObject({ code, calls: 4 });
  await vi.waitFor(() => expect(isAlive(pid())).toBe(false), 20_000);
  sweep.script = () => "yes";
  const second = await sweep.run();
  expect(second, second.stderr).toMatchObject({ code: 0, tasks: [{ samples: 6, reused: 3 }] });
  expect([...numbers({ requests: first.requests.slice(0, 3) }), ...numbers(second)].sort()).toEqual([1, 2, 3, 4, 5, 6]);
  expect(sweep.logs()).toHaveLength(1);
});

test("one budget covers both engines, and what it paid for is kept", async () => {
  const native = `import { includes, task } from "inquest/eval";
    export const native = task({ dataset: [{ input: "a", target: "yes" }, { input: "b", target: "yes" }], scorer: includes() });`;
  const sweep = await pythonSweep({ tasks: [...counting(20).tasks, "./tasks.ts"] }, { "tasks.ts": native });
  // Each call costs a dollar.
  sweep.script = () => ({ text: "yes", usage: { input: 500_000, output: 500_000 } });
  const price = ["--price", `${MODEL}=1,1`];
  expect(await sweep.run("--max-cost", "6", ...price)).toMatchObject({
    ...{ code: 3, calls: 6, usage: { cost_usd: 6 } },
    tasks: [{ status: "cancelled", pending: 16, errors: 0, stop: { reason: "budget" } }, { status: "success" }],
  });
  expect(await sweep.run("--dry-run", ...price)).toMatchObject({
    ...{ calls: 0, foreign_logs: [], estimate: { calls: 16, cost_usd: 16 } },
    tasks: [{ reused: 4, to_run: 16 }, { status: "complete" }],
  });
  expect(await sweep.run()).toMatchObject({ code: 0, calls: 16 });
});

test("an agent takes its arguments, and ends at a cost limit by Inquest's prices", async () => {
  const solver = { name: "react", type: "agent", args: { prompt: "Keep going." } };
  const sweep = await pythonSweep({ tasks: [{ ...counting(1).tasks[0], solver, cost_limit: 2.5, message_limit: 20 }] });
  sweep.script = () => ({ text: "Hmm.", usage: { input: 1000, output: 0 } });
  const report = await sweep.run("--price", `${MODEL}=1000,1`);
  expect(report, report.stderr).toMatchObject({ code: 0, calls: 3, usage: { cost_usd: 3 }, tasks: [{ limited: 1 }] });
  expect(report.requests[0].prompt).toContain("Keep going.");
});

test("a higher limit on shuffled samples with no ids runs only the new ones", async () => {
  const files = { "tasks.py": PYTHON_IMPORTS + pythonTask("one").replace("id=n, ", "") };
  const sweep = await pythonSweep(counting(9, { sample_shuffle: 3 }), files);
  const asked = [...numbers(await sweep.run("--limit", "2")), ...numbers(await sweep.run("--limit", "4"))];
  expect([asked.length, new Set(asked).size, sweep.logs().length]).toEqual([4, 4, 1]);
});

test("a wrong key stops its own task at once, and no other", async () => {
  const on = (api_key, word) => ({ name: "./tasks.py@one", args: { word }, model: { name: MODEL, api_key } });
  const sweep = await pythonSweep({ tasks: [on("the-wrong-key", "a"), on("the-right-key", "b")] });
  const refusal = { status: 401, body: { error: { message: "Bad key the-wrong-key." } } };
  sweep.script = ({ headers }) => (headers.authorization.endsWith("right-key") ? "yes" : refusal);
  const { requests, ...report } = await sweep.run();
  expect(report).toMatchObject({
    code: 3,
    tasks: [
      { variant: "word=a", status: "error", pending: 2, stop: { reason: "model" } },
      { variant: "word=b", status: "success" },
    ],
  });
  expect(requests.length).toBeLessThanOrEqual(4);
  expect(JSON.stringify(report)).not.toContain("the-wrong-key");
});

test("a rerun does what is errored or new, and all of a task whose imported code has changed", async () => {
  const files = { "tasks.py": `import words\n${PYTHON_IMPORTS}${pythonTask("one")}`, "words.py": "" };
  const sweep = await pythonSweep(counting(4, { limit: 3, fail_on_error: false, retry_on_error: 0 }), files);
  sweep.script = ({ prompt }) => (prompt.endsWith("2") ? { status: 422 } : "yes");
  expect(await sweep.run()).toMatchObject({ code: 3, tasks: [{ status: "success", errors: 1, pending: 0 }] });
  sweep.script = () => "yes";
  expect(numbers(await sweep.run())).toEqual([2]);
  expect(numbers(await sweep.run("--limit", "4"))).toEqual([4]);
  sweep.write("words.py", "CHANGED = True");
  expect(await sweep.inquest("flow", "check", "sweep.json")).toMatchObject({
    ...{ code: 3, foreign_logs: [] },
    tasks: [{ to_run: 3, reasons: ["differs from an earlier run in its code"] }],
  });
  sweep.setSpec({ tasks: [{ name: "./tasks.py", model: `${MODEL}-other` }] });
  expect(await sweep.run()).toMatchObject({ code: 2, stderr: expect.stringContaining("of no task in this spec") });
});

test.each([
  [{ name: "./tasks.py@onw" }, /Unknown task "onw".*Did you mean "one"/],
  [{ name: "./broken.py" }, /broken.py:1 .*No module named 'absent_module'. Install its package/],
  [{ name: "nowhere/task" }, /No npm package "nowhere".*No module named 'nowhere'/],
  [{ name: "./tasks.py", args: { cuont: 1 } }, /takes no argument "cuont"/],
  [{ name: "./tasks.py@one", model: "openai-api/unknown/m" }, /UNKNOWN_API_KEY/],
])("the task %j is refused in a few lines, before any call", async (task, message) => {
  const files = { "broken.py": `import absent_module\n${PYTHON_IMPORTS}${pythonTask("one")}` };
  const sweep = await pythonSweep({ tasks: ["./tasks.py@two", task] }, files);
  const report = await sweep.run();
  expect(report).toMatchObject({ code: 2, calls: 0, stderr: expect.stringMatching(message) });
  expect(report.stderr).not.toContain("Traceback");
  expect(existsSync(join(sweep.home, "logs"))).toBe(false);
});

test("a task that shuffles with no seed is reused, until a file that it reads or the spec's env changes", async () => {
  const source = `${PYTHON_IMPORTS}
from inspect_ai.dataset import csv_dataset
from inspect_ai.solver import generate, prompt_template
@task
def drawn():
    return Task(dataset=csv_dataset("rows.csv", shuffle=True, auto_id=True, limit=2), solver=[prompt_template("prompt.txt"), generate()])`;
  const rows = `input,target\n${Array.from({ length: 50 }, (_, n) => `Q${n},yes`).join("\n")}`;
  const sweep = await pythonSweep(
    { tasks: ["./drawn.py"] },
    { "drawn.py": source, "rows.csv": rows, "prompt.txt": "{prompt}" },
  );
  const reasons = async (...flags) => (await sweep.inquest("flow", "check", "sweep.json", ...flags)).tasks[0].reasons;
  expect(await sweep.run()).toMatchObject({ code: 0, calls: 2 });
  expect(await reasons()).toEqual([]);
  expect(await reasons("--set", "env.VARIANT=b")).toEqual(["differs from an earlier run in its env"]);
  sweep.write("prompt.txt", "Well? {prompt}");
  expect(await reasons()).toEqual(["differs from an earlier run in its dataset"]);
});
