import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { parse } from "yaml";
import { configsMatrix, modelsMatrix, tasksMatrix } from "../../src/flow/index.js";
import { storedYaml } from "../../src/flow/record/stored.js";
import { inquest, ROOT } from "../support/cli.js";
import { resolvedFile, specFolder } from "../support/flow.js";
import { python } from "../support/python.js";

const hierarchy = {
  config: { temperature: 0, max_tokens: 100 },
  model_prefix: { "openai/": { config: { temperature: 0.5 } } },
};
const one = (task, defaults) => ({ defaults, tasks: [{ name: "t", ...task }] });

/** Each is a spec, then a spec that it includes, then flags. */
const SAME = {
  "the hierarchy of settings": [
    one({ config: { temperature: 0.7 }, model: { name: "openai/a", config: { temperature: 1 } } }, hierarchy),
  ],
  prefixes: [
    {
      defaults: {
        task: { token_limit: 1, message_limit: 1, model: "openai/a" },
        task_prefix: { p: { token_limit: 2, time_limit: 2 }, "pkg/": { token_limit: 3, epochs: 3 } },
        model: { model_args: { a: 1 } },
        model_prefix: { "openai/": { base_url: "http://127.0.0.1/v1" } },
        solver_prefix: { chain: { args: { n: 1 } } },
        agent: { args: { n: 2 } },
      },
      tasks: [
        "pkg/a",
        "plain",
        { name: "x", solver: ["chain_of_thought", "generate"] },
        { name: "y", solver: { name: "react", type: "agent" } },
      ],
    },
  ],
  includes: [
    { tasks: ["b", "a"], options: { limit: 1, tags: ["y", "x"], metadata: { a: 1 } }, env: { A: "own" } },
    {
      tasks: ["a"],
      options: { limit: 2, max_tasks: 2, tags: ["x"], metadata: { a: 2, b: 2 } },
      env: { A: "i", B: "i" },
    },
  ],
  templates: [
    {
      flow_metadata: { a: "{options[eval_set_id]}", b: "{log_dir}/{flow_metadata[a]}/{other}" },
      options: { eval_set_id: "id" },
    },
  ],
  overrides: [
    { ...one({ solver: "generate", model: "a/b" }), options: { tags: ["a"], metadata: { old: 1 } } },
    undefined,
    [
      "-s",
      "options.tags=b",
      "-s",
      'options.metadata={"new": 1}',
      "-s",
      "defaults.solver.args.tool_calls=none",
      "-s",
      "defaults.config.temperature=0.5",
      "-s",
      "options.limit=3",
      "--limit",
      "4",
      "--venv",
    ],
  ],
};

const first = (spec) => spec.tasks[0];
const FAILS = "fails";
/** Each is a case as above, the part to look at, Inspect Flow's value and Inquest's. */
const DIFFERENT = {
  "a task's setting beats a prefix default": [
    [one({ config: { temperature: 0.7 }, model: "openai/a" }, hierarchy)],
    (spec) => first(spec).model.config.temperature,
    0.5,
    0.7,
  ],
  "default arguments merge by key": [
    [one({ args: { a: 1 } }, { task: { args: { b: 2 } } })],
    (spec) => first(spec).args,
    { a: 1 },
    { a: 1, b: 2 },
  ],
  "null does not override": [
    [one({ token_limit: null }, { task: { token_limit: 5 } })],
    (spec) => first(spec).token_limit,
    undefined,
    5,
  ],
  "roles take defaults": [
    [one({ model_roles: { critic: "openai/a" } }, hierarchy)],
    (spec) => first(spec).model_roles.critic,
    "openai/a",
    { name: "openai/a", config: { temperature: 0.5, max_tokens: 100 } },
  ],
  "a default model name is used": [
    [one({}, { model: { name: "a/b" } })],
    (spec) => first(spec).model?.name,
    undefined,
    "a/b",
  ],
  "includes merge deeply": [
    [{ flow_metadata: { a: { b: 1 } } }, { flow_metadata: { a: { c: 2 } } }],
    (spec) => spec.flow_metadata.a,
    { b: 1 },
    { b: 1, c: 2 },
  ],
  "included settings are kept": [
    [one({ model: "a/b" }, { config: { seed: 1 } }), { defaults: { config: { top_k: 2 } } }],
    (spec) => first(spec).model.config,
    { seed: 1 },
    { seed: 1, top_k: 2 },
  ],
  "ranges are not joined": [
    [{ options: { limit: [5, 9] } }, { options: { limit: [0, 5] } }],
    (spec) => spec.options.limit,
    [0, 5, 9],
    [5, 9],
  ],
  "an included path starts at its own file": [
    [{}, { tasks: ["./t.py"] }],
    (spec) => first(spec).name.includes("shared/"),
    false,
    true,
  ],
  "JSON in a prompt is left alone": [
    [one({ args: { prompt: "Reply {}" } })],
    (spec) => first(spec).args.prompt,
    FAILS,
    "Reply {}",
  ],
  "double braces escape": [
    [one({ args: { prompt: "{{log_dir}}" } })],
    (spec) => first(spec).args.prompt,
    "logs",
    "{log_dir}",
  ],
  "a key is not printed": [
    [one({ model: { name: "a/b", api_key: "dummy" } })],
    (spec) => first(spec).model.api_key,
    "dummy",
    "<redacted>",
  ],
  "dependencies may be a list": [
    [{ dependencies: ["a"] }],
    (spec) => spec.dependencies,
    FAILS,
    { additional_dependencies: ["a"] },
  ],
  "--set takes an index": [
    [one({}), undefined, ["-s", "tasks.0.token_limit=5"]],
    (spec) => first(spec).token_limit,
    FAILS,
    5,
  ],
  "--set is checked": [
    [{ options: { limit: 1 } }, undefined, ["-s", "options.limit=many"]],
    (spec) => spec.options.limit,
    "many",
    FAILS,
  ],
  "--limit 0 is refused": [
    [{ options: { limit: 1 } }, undefined, ["--limit", "0"]],
    (spec) => spec.options.limit,
    1,
    FAILS,
  ],
  "a unique folder is chosen only by a run": [
    [{ log_dir_create_unique: true }],
    (spec) => /\dZ$/.test(spec.log_dir),
    true,
    false,
  ],
};

function commandOf([spec, included, flags = []]) {
  const includes = included && ["shared/i.yaml"];
  return [
    join(specFolder({ "s.yaml": { log_dir: "logs", includes, ...spec }, "shared/i.yaml": included ?? {} }), "s.yaml"),
    ...flags,
  ];
}

/** One form for what both mean alike: a task's final settings on its model, and lists for single steps. */
function comparable(spec) {
  if (spec.failed) return FAILS;
  const named = (each) => (typeof each === "string" ? { name: each } : each);
  const steps = (written) => written && [written].flat().map((step) => ({ args: {}, ...named(step) }));
  const tasks = spec.tasks.map(({ config, model, solver, scorer, epochs, ...task }) => ({
    ...task,
    model: model && { ...model, config: config ?? model.config ?? {} },
    solver: steps(solver),
    scorer: steps(scorer),
    epochs: typeof epochs === "number" ? { epochs } : epochs,
  }));
  return JSON.parse(JSON.stringify({ ...spec, tasks }, (_, value) => value ?? undefined));
}

async function ours([file, ...flags]) {
  const home = join(file, "..");
  const { code, stdout } = await inquest(home, ["flow", "config", file, "--resolve", "--json", ...flags]);
  return code === 0 ? comparable(JSON.parse(stdout.replaceAll(`${home}/`, ""))) : FAILS;
}

const commands = {};
let theirs;
let written;
beforeAll(async () => {
  for (const [name, each] of Object.entries(SAME)) commands[name] = commandOf(each);
  for (const [name, [each]] of Object.entries(DIFFERENT)) commands[name] = commandOf(each);
  written = join(specFolder({}), "flow.yaml");
  const stored = join(commands.prefixes[0], "../flow.yaml");
  writeFileSync(stored, storedYaml(await resolvedFile(commands.prefixes[0]), join(stored, "..")));
  theirs = await python("flow", { written, commands: { ...commands, written: [written], stored: [stored] } });
});

test("every field of Inspect Flow is known", () => {
  const schema = JSON.parse(readFileSync(join(ROOT, "flow.schema.json"), "utf8"));
  const types = { ...schema.definitions, FlowSpec: schema, FlowAgent: schema.definitions.FlowSolver };
  for (const [type, fields] of Object.entries(theirs.fields)) {
    expect(Object.keys(types[type].properties), type).toEqual(expect.arrayContaining(fields));
  }
});

test("YAML that Inspect Flow wrote loads with the values that it reads itself", async () => {
  const [mine, expected] = [await ours([written]), comparable(theirs.configs.written)];
  const role = (name) => ({ name, config: {} });
  expected.tasks[0].model_roles = { critic: role("mockllm/a"), panel: [role("mockllm/b"), role("mockllm/c")] };
  expect(mine).toEqual(expected);
  expect(mine.tasks).toHaveLength(33);
});

test("matrices give the same tasks in the same order", () => {
  const model = modelsMatrix({
    model: ["openai/gpt-5", { name: "openai/gpt-5-mini", config: { seed: 1 } }],
    config: configsMatrix({ reasoning_effort: ["low", "high"], temperature: [0.00001, 1] }),
  });
  expect(tasksMatrix({ task: ["pkg/a", "pkg/b"], model, message_limit: [5, 10] })).toEqual(
    parse(readFileSync(written, "utf8")).tasks.slice(1),
  );
});

test("Inspect Flow reads a stored spec as the same tasks", () => {
  expect(comparable(theirs.configs.stored).tasks).toEqual(comparable(theirs.configs.prefixes).tasks);
});

test.each(Object.keys(SAME))("both agree on %s", async (name) => {
  expect(theirs.configs[name].failed).toBeUndefined();
  expect(await ours(commands[name])).toEqual(comparable(theirs.configs[name]));
});

test.each(Object.entries(DIFFERENT))("unlike in Inspect Flow, %s", async (name, [, part, original, own]) => {
  const specs = [comparable(theirs.configs[name]), await ours(commands[name])];
  expect(specs.map((spec) => (spec === FAILS ? FAILS : part(spec)))).toEqual([original, own]);
});
