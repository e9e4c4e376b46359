import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { liveTask, resolved, resolvedFile, specFolder } from "../../../test/support/flow.js";
import { loadSpec } from "../index.js";
import { claimLogDir } from "../resolve/log-dir.js";
import { modelFor } from "../resolve/model.js";
import { resolveSpec } from "../resolve/resolve-spec.js";
import { withoutSecrets } from "./secrets.js";
import { storedYaml } from "./stored.js";
import { expandEnv, expandModel } from "./variables.js";

const variable = (name) => `$\{${name}}`;
const SECRET = "hunter2-hunter2";

function store(unclaimed) {
  const spec = claimLogDir(unclaimed);
  const file = join(spec.log_dir, "flow.yaml");
  writeFileSync(file, storedYaml(spec));
  return { spec, file, text: readFileSync(file, "utf8") };
}

/** What a run would do. */
const effect = (spec) => ({
  log_dir: spec.log_dir,
  options: spec.options,
  tasks: spec.tasks.map(({ origin, config, ...task }) => ({
    ...task,
    model: modelFor(spec, { origin, config, ...task }, "openai/own"),
  })),
});

test("a stored spec resolves to the same run, also after its project has moved", async () => {
  const root = specFolder({
    "p/s.json": {
      log_dir: "logs",
      log_dir_create_unique: true,
      defaults: {
        config: { seed: 1 },
        model_prefix: { "openai/": { config: { top_k: 2 }, api_key: variable("KEY") } },
      },
      tasks: [
        {
          name: "t.ts@a",
          model: "openai/x",
          args: { a: "{{log_dir}} {log_dir}", b: "no", c: {} },
          solver: { name: "react", type: "agent" },
        },
        { name: "pkg/b", config: { top_k: 3 } },
      ],
    },
    "p/_flow.yaml": "tasks: [shared.ts]\ndefaults: {task: {epochs: 2}}",
  });
  const { spec, file, text } = store(await resolvedFile(join(root, "p/s.json")));
  expect(effect(await resolvedFile(file))).toEqual(effect(spec));
  expect(storedYaml(await resolvedFile(file))).toBe(text);
  expect(parse(text, { version: "1.1" }).tasks[1].args.b).toBe("no");
  renameSync(join(root, "p"), join(root, "q"));
  const moved = await resolvedFile(join(root, "q/logs/flow.yaml"));
  expect([moved.log_dir, moved.tasks[1].name]).toEqual([join(root, "q/logs"), join(root, "q/t.ts@a")]);
});

test("guards still apply to a stored spec", async () => {
  const root = specFolder({ "s.yaml": "log_dir: logs" });
  const { file } = store(await resolvedFile(join(root, "s.yaml")));
  writeFileSync(join(root, "_flow.ts"), 'export default () => { throw new Error("Frozen.") }');
  await expect(resolvedFile(file)).rejects.toThrow("_flow.ts  Frozen.");
});

test("a stored spec with code or a literal key runs through its original", async () => {
  const root = specFolder({
    "s.ts": `export default ({ vars }) => ({ log_dir: "./logs", log_dir_create_unique: true, tasks: [
      { factory: function sums() {}, args: { n: vars.n, at: "{log_dir}" }, model: { name: "a/b", api_key: "${SECRET}" } }] })`,
    "logs/.keep": "",
  });
  const { file, text } = store(await resolvedFile(join(root, "s.ts"), { vars: { n: 3 }, limit: 5 }));
  expect(text).not.toContain(SECRET);
  expect(parse(text).tasks).toMatchObject([{ factory: "<code: sums>", model: { api_key: "<redacted>" } }]);
  expect(await resolvedFile(file)).toMatchObject({
    log_dir: join(root, "logs_1"),
    log_dir_create_unique: false,
    options: { limit: 5 },
    tasks: [{ factory: expect.any(Function), args: { n: 3, at: "./logs_1" }, model: { api_key: SECRET } }],
  });
  writeFileSync(file, text.replace("limit: 5", "limit: 6"));
  await expect(resolvedFile(file)).rejects.toThrow(/flow\.yaml:\d+:\d+ {2}This value was code or a secret/);
});

test.each([[{ set: [`defaults.model.api_key=${SECRET}`] }], [{ vars: { k: SECRET } }]])(
  "a key from the command line is not stored, and can be filled in: %j",
  async (options) => {
    const root = specFolder({
      "s.ts":
        'export default ({ vars }) => ({ log_dir: "logs", tasks: [{ name: "t", model: { name: "a/b", api_key: vars.k } }] })',
    });
    const { file, text } = store(await resolvedFile(join(root, "s.ts"), options));
    expect(text).not.toContain(SECRET);
    await expect(resolvedFile(file)).rejects.toThrow("was not stored");
    writeFileSync(file, text.replace("<redacted>", variable("KEY")));
    expect((await resolvedFile(file)).tasks[0].model.api_key).toBe(variable("KEY"));
  },
);

test("a spec that code changed after loading does not point back at its file", async () => {
  const spec = await loadSpec(
    join(specFolder({ "s.yaml": "log_dir: logs\ndefaults: {model: {api_key: k}}\ntasks: [t]" }), "s.yaml"),
  );
  spec.tasks[0].epochs = 2;
  await expect(resolvedFile(store(await resolveSpec(spec)).file)).rejects.toThrow("was not stored");
});

test("a spec from no file says that its code was not stored", async () => {
  await expect(resolvedFile(store(await resolved({ tasks: [liveTask(), () => ({})] })).file)).rejects.toThrow(
    "was not stored",
  );
});

test.each([
  [{ api_key: "k" }, { api_key: "<redacted>" }],
  [{ api_key: `abc${variable("A")}` }, { api_key: "<redacted>" }],
  [
    { model_args: { token: "k", default_headers: { a: "k" }, device: "cpu" } },
    { model_args: { token: "<redacted>", default_headers: { a: "<redacted>" }, device: "cpu" } },
  ],
  [
    { env: { HF_TOKEN: "k", DB_PASS: "k", KEY_2: "k", X: `sk-${"a".repeat(20)}` } },
    { env: { HF_TOKEN: "<redacted>", DB_PASS: "<redacted>", KEY_2: "<redacted>", X: "<redacted>" } },
  ],
  [
    { base_url: "https://me:p@ss@host/v1?api-key=k&v=1" },
    { base_url: "https://<redacted>@host/v1?api-key=<redacted>&v=1" },
  ],
  [{ dependencies: ["git+https://k@host/r@ef181cd"] }, { dependencies: ["git+https://<redacted>@host/r@ef181cd"] }],
  [
    { extra_headers: { Authorization: `Bearer ${SECRET}` }, note: `a ${SECRET}` },
    { extra_headers: { Authorization: "<redacted>" }, note: "a <redacted>" },
  ],
])("a secret is hidden: %j", (value, expected) => {
  expect(withoutSecrets(value)).toEqual(expected);
});

test.each([
  { api_key: variable("KEY"), extra_headers: { Authorization: `Bearer ${variable("KEY")}` } },
  { base_url: `https://${variable("U")}:${variable("P")}@host/v1?key=${variable("K")}` },
  { env: { TOKENIZERS_PARALLELISM: "false", MAX_TOKENS: "5", PATH: "/bin", GIT_AUTHOR_NAME: "me" } },
  { args: { answer_key: "a", author: "b" }, dependencies: ["git+https://host/r@ef181cd", "git+ssh://git@host/r"] },
])("what is no secret is shown: %j", (value) => {
  expect(withoutSecrets(value)).toEqual(value);
});

test("variables are read at call time, and only in connection settings", async () => {
  const key = variable("CUSTOM_API_KEY");
  const written = {
    name: "a/b",
    api_key: key,
    base_url: `http://h/${key}`,
    config: { extra_headers: { a: key }, system_message: key },
  };
  const { model } = (await resolved({ tasks: [{ name: "t", model: written }] })).tasks[0];
  expect(model).toEqual(written);
  expect(expandModel(model, { CUSTOM_API_KEY: "$&k" })).toEqual({
    name: "a/b",
    api_key: "$&k",
    base_url: "http://h/$&k",
    config: { extra_headers: { a: "$&k" }, system_message: key },
  });
  expect(() => expandModel(model, {})).toThrow("of a/b needs the variable CUSTOM_API_KEY, which is not set");
  expect(() => expandModel({ ...model, config: {}, api_key: "<redacted>" }, { CUSTOM_API_KEY: "k" })).toThrow(
    "was hidden",
  );
  expect(expandEnv({ A: key }, { CUSTOM_API_KEY: "k" })).toEqual({ A: "k" });
});
