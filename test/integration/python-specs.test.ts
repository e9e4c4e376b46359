import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { MODEL, PYTHON_IMPORTS, pythonSweep, pythonTask } from "../support/python-sweep.js";

const GUARD = `from inspect_flow import FlowOptions, FlowSpec, after_load
@after_load
def few_samples(spec):
    if spec.options.limit > 2:
        raise ValueError("At most two samples.")
FlowSpec(options=FlowOptions(limit=1))`;

test("the code in docs/python.md runs", async () => {
  const page = readFileSync(new URL("../../docs/python.md", import.meta.url), "utf8");
  const blocks = [...page.replace("openai/gpt-5-mini", MODEL).matchAll(/^```\w+\n# (\S+)\n(.*?)^```$/gms)];
  const sweep = await pythonSweep({}, Object.fromEntries(blocks.map(([, name, code]) => [name, code])));
  for (const [, command] of page.matchAll(/^inquest (.*)$/gm)) {
    const { code, stderr } = await sweep.inquest(...command.split(" "), "--price", `${MODEL}=1,1`);
    expect(code, stderr).toBe(0);
  }
  expect(sweep.server.requests.map(({ prompt }) => prompt)).toEqual(["Say hello.", "Say hello."]);
});

test("a Python spec runs, with its arguments, its Python objects and its _flow.py", async () => {
  const config = `${PYTHON_IMPORTS}
from inspect_ai.solver import generate, system_message
from inspect_flow import FlowSpec, FlowTask, FlowDefaults, FlowModel, tasks_matrix
${pythonTask("here")}
def spec(word="none"):
    steps = [system_message("Hush."), generate()]
    return FlowSpec(log_dir="logs", defaults=FlowDefaults(model=FlowModel(name="${MODEL}")), tasks=[
        *tasks_matrix(task="tasks.py@one", config=[GenerateConfig(temperature=0), GenerateConfig(temperature=1)]),
        FlowTask(factory=here, args={"word": word}, solver=steps),
        Task(name="object", dataset=[Sample(input=f"object {word}", target="yes")], scorer=includes()),
    ])`;
  const sweep = await pythonSweep({}, { "config.py": config, "_flow.py": GUARD });
  const report = await sweep.inquest("flow", "run", "config.py", "-A", "word=given");
  expect(report, report.stderr).toMatchObject({
    code: 0,
    tasks: [{ variant: "temperature=0" }, { variant: "temperature=1" }, { name: "here" }, { name: "object" }],
  });
  const prompts = report.requests.map(({ prompt }) => prompt);
  expect(prompts.sort()).toEqual(["Hush.\nhere given 1", "object given", "one plain 1", "one plain 1"]);
  expect(await sweep.inquest("flow", "config", "config.py", "--limit", "3")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/_flow.py:5 {2}ValueError: At most two samples/),
  });
});

test("a spec and a guard under Inspect Flow's earlier names are read", async () => {
  const config = `from inspect_flow import FlowGenerateConfig, FlowInclude, FlowJob, FlowOptions, FlowTask
warmth = globals().get("__flow_vars__", {}).get("warmth", 0)
FlowJob(
    dependencies=["inspect-evals"],
    includes=[FlowInclude(config_file_path="base.yaml")],
    options=FlowOptions(bundle_url_map={"a": "b"}),
    tasks=[FlowTask(name="inspect_evals/mmlu", config=FlowGenerateConfig(temperature=warmth))],
)`;
  const guard = `for file, job in globals().get("__flow_including_jobs__", {}).items():
    if job.options and job.options.max_samples is not None:
        raise ValueError("Leave max_samples alone.")`;
  const sweep = await pythonSweep({}, { "config.py": config, "_flow.py": guard, "base.yaml": "log_dir: based" });
  const shown = await sweep.inquest("flow", "config", "config.py", "--var", "warmth=0.5");
  expect(shown, shown.stderr).toMatchObject({
    ...{ code: 0, log_dir: "based", execution_type: "venv", options: { bundle_url_mappings: { a: "b" } } },
    dependencies: { additional_dependencies: ["inspect-evals"] },
    tasks: [{ name: "inspect_evals/mmlu", config: { temperature: 0.5 } }],
  });
  const locked = await sweep.inquest("flow", "config", "config.py", "--set", "options.max_samples=32");
  expect(locked).toMatchObject({ code: 2, stderr: expect.stringContaining("Leave max_samples alone.") });
});
