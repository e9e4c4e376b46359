import { expect, test } from "vitest";
import { loaded } from "../../../test/support/flow.js";
import { splitAssignments } from "./assignment.js";

const spec = {
  log_dir: "old",
  dependencies: ["inspect-evals"],
  options: { limit: [0, 5], metadata: { old: 1 } },
  tasks: [{ name: "t", model: "m", epochs: 2 }],
};
const withSet = (set, base = spec) => loaded({ "s.json": base }, { set });

test.each([
  ["log_dir=./logs", "log_dir", "./logs"],
  ["log_dir=2025", "log_dir", "2025"],
  ["python_version=3.10", "python_version", "3.10"],
  ["log_dir_create_unique=True", "log_dir_create_unique", true],
  ["options.limit=10", "options.limit", 10],
  ["options.limit=null", "options", { metadata: { old: 1 } }],
  ["env.A=null", "env", {}],
  ["tasks.0.args.a=null", "tasks.0.args", { a: null }],
  ["options.tags=a=b", "options.tags", ["a=b"]],
  ["defaults.solver.args.tool_calls=none", "defaults.solver.args", { tool_calls: "none" }],
  ["defaults.config.temperature=0.50", "defaults.config", { temperature: 0.5 }],
  [
    "defaults.model_prefix[openai/gpt-4.1].config.seed=1",
    "defaults.model_prefix",
    { "openai/gpt-4.1": { config: { seed: 1 } } },
  ],
  [
    'options.metadata={"experiment": "baseline", "version": "v1"}',
    "options.metadata",
    { experiment: "baseline", version: "v1" },
  ],
  ["options.bundle_url_map.a=b", "options.bundle_url_mappings", { a: "b" }],
  ["dependencies=new_package", "dependencies", ["inspect-evals", "new_package"]],
  ["dependencies=inspect-evals", "dependencies", ["inspect-evals"]],
  ['dependencies=["pkg1", "pkg2"]', "dependencies", ["pkg1", "pkg2"]],
  ["dependencies.additional_dependencies=x", "dependencies", { additional_dependencies: ["inspect-evals", "x"] }],
  ["tasks=u", "tasks.1", { name: "u" }],
  ["tasks.0.model.config.seed=1", "tasks.0.model", { name: "m", config: { seed: 1 } }],
  ["tasks[0].epochs.reducer=max", "tasks.0.epochs", { epochs: 2, reducer: "max" }],
])("--set %s", async (set, field, expected) => {
  const result = await withSet([set]);
  expect(field.split(".").reduce((part, key) => part[key], result)).toEqual(expected);
});

test("a package is added to dependencies that are an object, and an include can be added", async () => {
  const files = { "s.json": { dependencies: { dependency_file: "no_file" } }, "i.yaml": "log_dir: x" };
  expect(await loaded(files, { set: ["dependencies=a", "includes=i.yaml"] })).toEqual({
    log_dir: "x",
    dependencies: { dependency_file: "no_file", additional_dependencies: ["a"] },
  });
});

test.each([
  ["options.limit=many", '--set options.limit  options.limit: Expected a number or a list, but found "many".'],
  ["options.limt=1", '--set options.limt  Unknown field "limt" in options. Did you mean "limit"?'],
  ["tasks.model=m", "tasks is a list of 1 item. Name one, from tasks[0]."],
  ["tasks.1.model=m", "tasks is a list of 1 item"],
  ["log_dir.a=1", "log_dir has no fields to set"],
  ["tasks.0.args.a={'b': 1}", "not valid JSON"],
  ["a..b=1", "Write a field as"],
  ["options.limit", "--set takes NAME=VALUE."],
])("--set %s is refused", async (set, message) => {
  await expect(withSet([set])).rejects.toThrow(message);
});

test.each([
  ['options.metadata={"key": "a b=c"} a.b=[1, 2]', ['options.metadata={"key": "a b=c"}', "a.b=[1, 2]"]],
  [" a=two words\n tasks[0].b=2 ", ["a=two words", "tasks[0].b=2"]],
  ["", []],
])("a variable holds several assignments: %j", (text, expected) => {
  expect(splitAssignments(text)).toEqual(expected);
});
