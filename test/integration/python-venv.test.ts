import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PYTHON } from "../support/python-env.mjs";
import { indexSettings, MODEL, PYTHON_IMPORTS, pythonSweep, pythonTask } from "../support/python-sweep.js";

const PINS = readFileSync(new URL("requirements.txt", import.meta.url), "utf8");
const INSPECT = /^inspect-ai==.*/m.exec(PINS)[0];

const FILES = {
  "requirements.txt": INSPECT,
  "tasks.ts": `import { includes, task } from "inquest/eval";
    export const native = task({ dataset: [{ input: "native", target: "yes" }], scorer: includes() });`,
  "bench/pyproject.toml": `[project]
name = "local-bench-dist"
version = "1.0"
[project.entry-points.inspect_ai]
local_bench = "local_bench"
[tool.setuptools]
packages = ["local_bench"]
[build-system]
requires = ["setuptools"]
build-backend = "setuptools.build_meta"`,
  "bench/local_bench/__init__.py": PYTHON_IMPORTS + pythonTask("packaged"),
};

test("a sweep of TypeScript, a Python file and a Python package runs once in an environment that is built once", async () => {
  const spec = {
    execution_type: "venv",
    dependencies: ["./bench"],
    tasks: [
      { name: "./tasks.py", args: { word: "filed" }, config: { temperature: 0.25 } },
      { name: "./tasks.ts@native", config: { temperature: 0.5 } },
      { name: "local_bench/packaged", args: { word: "packed", count: 1 }, config: { temperature: 0.75 } },
    ],
  };
  const sweep = await pythonSweep(spec, FILES, indexSettings());
  const first = await sweep.run("--price", `${MODEL}=1,1`);
  expect(first, first.stderr).toMatchObject({ code: 0, complete: true, usage: { calls: 6 } });
  expect(first.stderr).toMatch(/Installing \S+requirements.txt, \S+bench\nInstalling openai\n/);
  expect(first.requests.map(({ prompt, body }) => `${prompt} at ${body.temperature}`).sort()).toEqual([
    "native at 0.5",
    "one filed 1 at 0.25",
    "one filed 2 at 0.25",
    "packaged packed 1 at 0.75",
    "two filed 1 at 0.25",
    "two filed 2 at 0.25",
  ]);
  const names = ["one", "two", "native", "local_bench/packaged"];
  expect(first.tasks).toMatchObject(names.map((name) => ({ name, metrics: { includes: { accuracy: 1 } } })));
  expect(sweep.read("logs/flow-requirements.txt")).toContain(INSPECT);
  const manifest = JSON.parse(sweep.read("logs/eval-set.json")).tasks;
  expect(manifest.map(({ name }) => name)).toEqual(names);
  for (const [index, { task_id }] of manifest.entries()) expect(first.tasks[index].log).toContain(task_id);

  const environments = () => readdirSync(join(sweep.home, ".cache/environments"));
  const built = environments();
  const second = await sweep.run();
  expect(second).toMatchObject({ code: 0, calls: 0, tasks: [2, 2, 1, 1].map((reused) => ({ reused })) });
  expect(second.stderr).not.toMatch(/Building|Installing/);
  expect(environments()).toEqual(built);
  expect(sweep.logs()).toHaveLength(4);

  const scan = await sweep.inquest("scan", "-T", "logs", "--grep", "yes");
  expect(scan).toMatchObject({ code: 0, transcripts: 6, skipped: [] });

  sweep.write("bench/local_bench/__init__.py", `${PYTHON_IMPORTS + pythonTask("packaged")}\nEDITED = True`);
  const edited = await sweep.inquest("flow", "run", "logs/flow.yaml");
  expect(
    edited.requests.map(({ prompt }) => prompt),
    edited.stderr,
  ).toEqual(["packaged packed 1"]);
  expect(environments()).toEqual(built);
});

test("a resolved spec shows the Python version that its environment would get", async () => {
  const sweep = await pythonSweep({ tasks: ["./tasks.py"] }, {}, indexSettings());
  const { python_version } = await sweep.inquest("flow", "config", "sweep.json", "--venv", "--resolve");
  expect(`Python ${python_version}\n`).toBe(execFileSync(PYTHON, ["--version"], { encoding: "utf8" }));
});

test("a failed install names the cause, and leaves nothing behind", async () => {
  const sweep = await pythonSweep({ tasks: ["./tasks.py"], python_version: "3.2" }, {}, indexSettings());
  expect(await sweep.run("--venv")).toMatchObject({ code: 2, stderr: expect.stringMatching(/uv failed: .*3\.2/) });
  expect(readdirSync(join(sweep.home, ".cache/environments"))).toEqual([]);
});
