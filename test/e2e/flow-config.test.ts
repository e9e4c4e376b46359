import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { inquest, ROOT } from "../support/cli.js";
import { folder } from "../support/folders.js";

const config = (home, args, env) => inquest(home, ["flow", "config", ...args], env);
const guard = (name) => readFileSync(join(ROOT, "examples/flow", name, "_flow.ts"), "utf8");

test("config prints the spec, --resolve applies its defaults, and neither writes or shows a key", async () => {
  const home = folder({
    "s.ts": `import { defineFlow } from "inquest/flow";
      console.log("noise");
      export default defineFlow({
        defaults: { config: { temperature: 0, max_tokens: 100 }, model_prefix: { "openai/": { config: { temperature: 0.5 } } } },
        tasks: [{ name: "task", config: { temperature: 0.7 }, model: { name: "openai/gpt-4o", api_key: "dummy", config: { temperature: 1 } } }, "open"],
      });`,
  });
  const plain = await config(home, ["s.ts", "--log-dir", "logs", "--log-dir-create-unique"]);
  expect(parse(plain.stdout)).toMatchObject({
    defaults: { config: { max_tokens: 100 } },
    tasks: [{ config: { temperature: 0.7 } }, { name: "open" }],
  });
  const resolved = await config(home, ["s.ts", "--resolve", "--json"], { INSPECT_EVAL_MODEL: "openai/last" });
  expect(resolved.json).toEqual({
    tasks: [
      {
        name: "task",
        model: { name: "openai/gpt-4o", api_key: "<redacted>", config: { temperature: 1, max_tokens: 100 } },
      },
      {
        name: "open",
        model: {
          name: "openai/last",
          config: { temperature: 0.5, max_tokens: 100 },
          flow_metadata: { from: "INSPECT_EVAL_MODEL" },
        },
      },
    ],
  });
  expect(parse((await config(home, ["s.ts", "--resolve"])).stdout).tasks[1]).toEqual({
    name: "open",
    config: { temperature: 0, max_tokens: 100 },
  });
  expect(plain.stdout).not.toContain("dummy");
  expect(readdirSync(home)).not.toContain("logs");
});

const SET = { INSPECT_FLOW_SET: 'options.limit=2 options.metadata={"key": "a value"}' };
test.each([
  [[], {}, { options: { limit: 1 } }],
  [[], SET, { options: { limit: 2, metadata: { key: "a value" } } }],
  [[], { ...SET, INSPECT_FLOW_SET_1: "options.limit=6" }, { options: { limit: 6 } }],
  [["--set", "options.limit=3"], SET, { options: { limit: 3, metadata: { key: "a value" } } }],
  [["-s", "options.limit=3"], { ...SET, INSPECT_FLOW_LIMIT: "4" }, { options: { limit: 4 } }],
  [["--limit", "5", "--set", "options.limit=3"], { INSPECT_FLOW_LIMIT: "4" }, { options: { limit: 5 } }],
  [
    ["--venv", "--log-dir-allow-dirty"],
    { INSPECT_FLOW_LOG_DIR_CREATE_UNIQUE: "1", INSPECT_FLOW_VAR: "unused=1" },
    { execution_type: "venv", log_dir_create_unique: true, options: { log_dir_allow_dirty: true } },
  ],
  [["--no-log-dir-create-unique"], { INSPECT_FLOW_LOG_DIR_CREATE_UNIQUE: "true" }, { log_dir_create_unique: false }],
])("flags %j and variables %j apply in order", async (flags, env, expected) => {
  const home = folder({ "s.yaml": "options: {limit: 1}" });
  expect((await config(home, ["s.yaml", "--json", ...flags], env)).json).toMatchObject(expected);
});

test.each([
  [["--set", "log_dir=b"], {}, "specs/b"],
  [["--set", "log_dir=b"], { INSPECT_FLOW_LOG_DIR: "./logs/custom" }, "logs/custom"],
  [["--log-dir", "c"], { INSPECT_FLOW_LOG_DIR: "./logs/custom" }, "c"],
])("the log folder for %j and %j is %s", async (flags, env, expected) => {
  const home = folder({ "specs/s.yaml": "log_dir: a" });
  expect((await config(home, ["specs/s.yaml", "--resolve", "--json", ...flags], env)).json).toEqual({
    log_dir: join(home, expected),
    tasks: [],
  });
});

test.each([
  [[], {}, 9],
  [["--var", "task_min_priority=2"], { INSPECT_FLOW_VAR: "task_min_priority=3" }, 6],
  [["-A", "task_min_priority=2"], {}, 6],
  [[], { INSPECT_FLOW_VAR: "task_min_priority=3" }, 3],
])("%j and %j keep tasks by priority, each on three long-context models", async (flags, env, count) => {
  const home = folder({
    "s.ts": `import { defineFlow, tasksMatrix } from "inquest/flow";
      const tasks = [1, 2, 3].map((priority) => ({ name: "t" + priority, flow_metadata: { priority } }));
      const models = [128000, 128000, 200000, 8000].map((context_window, n) => ({ name: "m/" + n, flow_metadata: { context_window } }));
      export default defineFlow(({ vars: { task_min_priority = 1 } }) => ({ tasks: tasksMatrix({
        task: tasks.filter((task) => task.flow_metadata.priority >= task_min_priority),
        model: models.filter((model) => model.flow_metadata.context_window >= 128000) }) }));`,
  });
  expect((await config(home, ["s.ts", "--json", ...flags], env)).json.tasks).toHaveLength(count);
});

test.each([
  [["config", "s.yaml", "--limit", "0"], {}, "1 or more"],
  [["config", "s.yaml"], { INSPECT_FLOW_LIMIT: "0" }, "INSPECT_FLOW_LIMIT must be a whole number"],
  [["config", "s.yaml"], { INSPECT_FLOW_VENV: "maybe" }, "INSPECT_FLOW_VENV must be true or false"],
  [["config", "s.yaml"], { INSPECT_FLOW_SET: "oops" }, "INSPECT_FLOW_SET takes NAME=VALUE"],
  [["config", "s.yaml"], { INSPECT_FLOW_STORE: "auto" }, "does not support INSPECT_FLOW_STORE"],
  [["config", "s.yaml", "--var", "typo=1"], {}, 'No spec uses the variable "typo"'],
  [["config", "s.yaml", "--store", "auto"], {}, "does not support --store."],
  [["config", "s.yaml", "--store-read"], {}, "does not support --store-read."],
  [["config", "s.yaml", "--no-store-write"], {}, "does not support --no-store-write."],
  [["config", "s.yaml", "--resume"], {}, "does not support --resume."],
  [["config", "gone.yaml"], {}, "gone.yaml does not exist."],
  ...["store", "step", "list"].map((name) => [[name, "x"], {}, `no "${name}" command`]),
])("flow %j with %j is bad usage", async (args, env, message) => {
  expect(await inquest(folder({ "s.yaml": "" }), ["flow", ...args], env)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("the locked-field guard stops a spec, its include and a flag", async () => {
  const home = folder({
    "_flow.ts": guard("locked-field"),
    "a/fine.yaml": "log_dir: logs",
    "a/over.yaml": "options: {max_samples: 32}",
    "a/includes.yaml": "includes: [over.yaml]",
  });
  expect((await config(home, ["a/fine.yaml", "--json"])).json.options).toEqual({ max_samples: 16 });
  for (const args of [["a/over.yaml"], ["a/includes.yaml"], ["a/fine.yaml", "--set", "options.max_samples=32"]]) {
    expect(await config(home, args)).toMatchObject({ code: 2, stderr: expect.stringContaining(`${args[0]} has 32.`) });
  }
});

test("the clean-git guard stops a spec while there are uncommitted changes", async () => {
  const home = folder({ "_flow.ts": guard("clean-git"), "a/s.yaml": "log_dir: logs", ".gitignore": ".cache" });
  const git = (...args) =>
    execFileSync("git", args, { cwd: home, env: { PATH: process.env.PATH, HOME: home }, stdio: "pipe" });
  git("init");
  git("add", ".");
  git("-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "-m", "Start");
  expect((await config(home, ["a/s.yaml"])).stdout).toBe("log_dir: logs\n");
  writeFileSync(join(home, "a/s.yaml"), "log_dir: other");
  expect(await config(home, ["a/s.yaml"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("uncommitted changes"),
  });
});
