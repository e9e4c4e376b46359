import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { liveTask, loaded, resolved, resolvedFile, specFolder } from "../../../test/support/flow.js";
import { folder } from "../../../test/support/folders.js";
import { getModel, mockModel } from "../../models/index.js";
import { loadSpec, modelsMatrix, tasksMatrix } from "../index.js";
import { claimLogDir, previewLogDir } from "./log-dir.js";
import { modelFor } from "./model.js";
import { resolveSpec } from "./resolve-spec.js";

afterEach(() => vi.unstubAllEnvs());
const taskOf = async (task, defaults) => (await resolved({ defaults, tasks: [task] })).tasks[0];
const hierarchy = {
  config: { temperature: 0, max_tokens: 100 },
  model_prefix: { "openai/": { config: { temperature: 0.5 } } },
};

test.each([
  [{ config: { temperature: 0.7 }, model: { name: "openai/gpt-4o", config: { temperature: 1 } } }, 1],
  [{ config: { temperature: 0.7 }, model: "openai/gpt-4o" }, 0.7],
  [{ model: "openai/gpt-4o" }, 0.5],
  [{ model: "anthropic/claude" }, 0],
  [{ config: { temperature: 0.5, max_tokens: null }, model: { name: "a/b", config: null } }, 0.5],
])("the most specific setting wins: %j gives %d", async (task, temperature) => {
  expect((await taskOf({ name: "task", ...task }, hierarchy)).model.config).toEqual({ temperature, max_tokens: 100 });
});

test.each([
  ["task", "args"],
  ["model", "model_args"],
  ["solver", "args"],
  ["agent", "args"],
])("%s defaults merge by key, and the longest prefix wins", async (kind, field) => {
  const sets = (value, keys) => ({ [field]: Object.fromEntries([...keys].map((key) => [key, value])) });
  const own = { name: "ab/c", ...sets("own", "a") };
  const task = {
    task: own,
    model: { name: "t", model: own },
    solver: { name: "t", solver: own },
    agent: { name: "t", solver: { ...own, type: "agent" } },
  }[kind];
  const prefixes = { "ab/": sets("long", "ab"), a: sets("short", "abc"), b: sets("other", "z") };
  const found = await taskOf(task, { [kind]: sets("plain", "abcd"), [`${kind}_prefix`]: prefixes });
  expect((found.model ?? found.solver?.[0] ?? found)[field]).toEqual({ a: "own", b: "long", c: "short", d: "plain" });
});

test("every field of a task takes one form", async () => {
  const { origin, ...task } = await taskOf(
    {
      name: "inspect_evals/mmlu_0_shot",
      args: { subject: "physics", seed: null },
      epochs: 3,
      sandbox: null,
      sample_id: 0,
      model: { name: "openai/gpt-5", model_args: { a: 1 } },
      config: { temperature: 0.7 },
      solver: { factory: { factory: "chain_of_thought", args: { max_attempts: 1, b: 2 } } },
      scorer: "match",
      extra_args: { solver: { max_attempts: 3 }, model: { a: 2 }, scorer: { c: 3 } },
      model_roles: { assistant: "openai/gpt-5", critic: ["anthropic/claude-3-5-sonnet"] },
    },
    { ...hierarchy, task: { sandbox: "docker", model: { name: "other/model", api_key: "k" } } },
  );
  expect(origin.place).toBe("The spec tasks[0]");
  expect(task).toStrictEqual({
    name: "inspect_evals/mmlu_0_shot",
    args: { subject: "physics", seed: null },
    epochs: { epochs: 3 },
    sandbox: "docker",
    sample_id: [0],
    model: { name: "openai/gpt-5", model_args: { a: 2 }, config: { temperature: 0.7, max_tokens: 100 } },
    config: { temperature: 0.7 },
    solver: [{ name: "chain_of_thought", args: { max_attempts: 3, b: 2 } }],
    scorer: [{ name: "match", args: { c: 3 } }],
    model_roles: {
      assistant: { name: "openai/gpt-5", config: { temperature: 0.5, max_tokens: 100 } },
      critic: [{ name: "anthropic/claude-3-5-sonnet", config: { temperature: 0, max_tokens: 100 } }],
    },
  });
});

test("the spec's model wins, then the task's own, then INSPECT_EVAL_MODEL", async () => {
  vi.stubEnv("INSPECT_EVAL_MODEL", "last/resort");
  const spec = await resolved({ defaults: hierarchy, tasks: [{ name: "a", model: "named/model" }, "b"] });
  const [named, open] = spec.tasks;
  expect(open.model).toBeUndefined();
  expect([modelFor(spec, named, "openai/own"), modelFor(spec, open, "openai/own"), modelFor(spec, open)]).toEqual([
    { from: "spec", model: { name: "named/model", config: { temperature: 0, max_tokens: 100 } } },
    { from: "task", model: { name: "openai/own", config: { temperature: 0.5, max_tokens: 100 } } },
    { from: "INSPECT_EVAL_MODEL", model: { name: "last/resort", config: { temperature: 0, max_tokens: 100 } } },
  ]);
  expect((await taskOf("t", { model: { name: "by/default" } })).model.name).toBe("by/default");
  expect((await resolved({ env: { INSPECT_EVAL_MODEL: "in/env" } })).fallback_model).toBe("in/env");
});

test("live values pass through matrices, includes, overrides, templates and defaults by identity", async () => {
  const [task, other] = [liveTask(), { [Symbol.for("inquest.task")]: true, name: "{log_dir}" }];
  const own = getModel(
    mockModel(() => "hi"),
    { config: { temperature: 1 } },
  );
  const sdk = { provider: "openai", modelId: "x", note: "{log_dir}", doGenerate() {} };
  const tool = { name: "tool", description: "{log_dir}", execute() {} };
  const [solver, scorer, reducer] = [() => {}, { name: "{log_dir}", score() {} }, () => {}];
  const base = {
    factory: task,
    solver: [solver, { name: "use_tools", args: { tool, all: [tool], solver, at: "{log_dir}" } }],
    scorer,
    epochs: { epochs: 2, reducer },
  };
  const { tasks } = await resolved(
    {
      includes: [{ tasks: [other, task] }],
      defaults: { ...hierarchy, model: { api_key: "k" }, solver: { args: { tool: { extra: 1 } } } },
      tasks: [task, ...tasksMatrix({ task: base, model: [own, ...modelsMatrix({ model: sdk, config: { seed: 1 } })] })],
    },
    { set: ["tasks.2.solver.1.args.n=1"] },
  );
  expect(tasks).toHaveLength(4);
  const [step, { args }] = tasks[2].solver;
  const found = [
    tasks[0].factory,
    tasks[1].factory,
    tasks[2].model.factory,
    tasks[3].model.factory,
    step,
    args.tool,
    args.all[0],
    args.solver,
    tasks[3].scorer[0],
    tasks[3].epochs.reducer[0],
  ];
  for (const [index, value] of [other, task, own, sdk, solver, tool, tool, solver, scorer, reducer].entries())
    expect(found[index], `${index}`).toBe(value);
  expect([args.at, args.n, tool.description]).toEqual(["logs", 1, "{log_dir}"]);
  expect(tasks[2].model.config).toEqual({ temperature: 1, max_tokens: 100 });
  expect(tasks[3].model).toEqual({
    name: "openai/x",
    factory: sdk,
    config: { temperature: 0.5, max_tokens: 100, seed: 1 },
  });
});

test.each([
  [{ log_dir: null }, 'Missing field "log_dir". Add it, or pass --log-dir.'],
  [{ log_dir: "logs/{options[eval_set_id]}" }, "log_dir uses {options[eval_set_id]}, which is not set"],
  [{ tasks: ["a", { epochs: 1 }] }, 'tasks[1]  A task needs a "name" or a "factory".'],
  [{ tasks: [{ name: "a", model: { config: {} } }] }, 'A model needs a "name"'],
  [
    { tasks: [{ name: "a", model: { factory: mockModel(() => ""), base_url: "u" } }] },
    'A live model takes no "base_url"',
  ],
  [
    { log_dir: "{flow_metadata[a]}", flow_metadata: { a: "x/{log_dir}" } },
    "refers to itself: {flow_metadata[a]} → {log_dir} → {flow_metadata[a]}",
  ],
  [{ tasks: Array(100_001).fill("t") }, "100001 tasks, and the most is 100,000"],
])("an unsound spec is refused: %#", async (spec, message) => {
  await expect(resolved(spec)).rejects.toThrow(message);
});

test("extra arguments that reach nothing give a warning", async () => {
  const { warnings } = await resolved({
    tasks: [{ name: "t", solver: "s", extra_args: { solver: { a: 1 }, agent: { a: 1 } } }],
  });
  expect(warnings).toEqual([expect.stringContaining("tasks[0]  extra_args.agent has no effect")]);
});

test.each([
  ["{log_dir}/bundle", "logs/my_eval/bundle"],
  ["{flow_metadata[key]}", "my_eval:3"],
  ["{{log_dir}}", "{log_dir}"],
  ["{DATETIME}", expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d-\d\d-\d\dZ$/)],
  ...[
    '{"a": 1}',
    "{}",
    "{",
    "}",
    "{prompt} {{x}} {options} {options[no]} {constructor} {log_dir[0]}",
    `$\{log_dir}`,
  ].map((text) => [text, text]),
])("the template %s gives %s, once", async (text, expected) => {
  const spec = {
    log_dir: "logs/{options[eval_set_id]}",
    flow_metadata: { key: "{options[eval_set_id]}:{options[limit]}", text },
    options: { eval_set_id: "my_eval", limit: 3 },
  };
  expect((await loaded({ "s.json": spec })).flow_metadata.text).toEqual(expected);
  expect((await resolvedFile(join(specFolder({ "s.json": spec }), "s.json"))).flow_metadata.text).toEqual(expected);
});

test("a loaded spec can be changed before it is resolved, and keeps its folder", async () => {
  const root = specFolder({ "s.yaml": "log_dir: a\noptions: {bundle_dir: '{log_dir}/b'}", "_flow.yaml": "tasks: [t]" });
  const spec = await loadSpec(join(root, "s.yaml"), { set: ['tasks=["u"]'] });
  expect(await resolveSpec({ ...spec, log_dir: "c" }, { limit: 2 })).toMatchObject({
    tasks: [{ name: "u" }],
    options: { limit: 2, bundle_dir: join(root, "c/b") },
  });
});

test("each claim of a unique folder gets the next suffix, and templates follow", async () => {
  const baseDir = folder();
  const spec = await resolved(
    { log_dir: "out/logs/", log_dir_create_unique: true, options: { bundle_dir: "{log_dir}/b" } },
    { baseDir },
  );
  expect(existsSync(join(baseDir, "out"))).toBe(false);
  const at = (name) => join(baseDir, "out", name);
  expect(claimLogDir(spec).log_dir).toBe(at("logs"));
  expect(previewLogDir(spec).log_dir).toBe(at("logs_1"));
  mkdirSync(at("logs_1"));
  expect(claimLogDir(spec)).toMatchObject({ log_dir: at("logs_2"), options: { bundle_dir: at("logs_2/b") } });
  expect(claimLogDir({ ...spec, log_dir_create_unique: false }).log_dir).toBe(at("logs"));
  expect(
    claimLogDir(await resolved({ log_dir: ".", log_dir_create_unique: true }, { baseDir: at("logs") })).log_dir,
  ).toBe(at("logs_3"));
});

test("an S3 log folder stays a URL", async () => {
  expect((await resolved({ log_dir: "s3://my-bucket/experiments/baseline" })).log_dir).toBe(
    "s3://my-bucket/experiments/baseline",
  );
});
