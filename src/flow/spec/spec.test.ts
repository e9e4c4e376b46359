import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loaded, resolved } from "../../../test/support/flow.js";
import { specJsonSchema } from "./json-schema.js";

test("the shipped JSON Schema is current (node scripts/flow-schema.mjs writes it)", () => {
  const shipped = JSON.parse(readFileSync(new URL("../../../flow.schema.json", import.meta.url), "utf8"));
  expect(shipped).toEqual(specJsonSchema());
  expect(shipped.definitions.FlowTask.additionalProperties).toBe(false);
  expect(JSON.stringify(shipped)).not.toMatch(/[[,]\{\}[\],]/);
});

test.each([
  [
    "s.yaml",
    "tasks:\n  - name: t\n    config:\n      temprature: 1",
    's.yaml:4:7  Unknown field "temprature" in tasks[0].config. Did you mean "temperature"?',
  ],
  ["s.json", '{\n "logdir": "x"}', 's.json:2:2  Unknown field "logdir". Did you mean "log_dir"?'],
  [
    "s.ts",
    'export default { tasks: ["a", { name: "t", model: { nme: "m" } }] }',
    's.ts  Unknown field "nme" in tasks[1].model. Did you mean "name"?',
  ],
  ["s.ts", "export default { tasks: [{ factroy: () => 1 }] }", 'Did you mean "factory"?'],
  [
    "s.yaml",
    "tasks: [{name: t, solver: [a, {name: b, arg: {}}]}]",
    'Unknown field "arg" in tasks[0].solver[1]. Did you mean "args"?',
  ],
  [
    "s.yaml",
    "tasks: [{name: t, model_roles: {a: {name: m, confg: {}}}}]",
    'in tasks[0].model_roles.a. Did you mean "config"?',
  ],
  ["s.yaml", "includes: [{optons: {}}]", 'Unknown field "optons" in includes[0]. Did you mean "options"?'],
  ["s.yaml", "tasks: [{name: t, epochs: 0}]", "s.yaml:1:19  tasks[0].epochs: It must be 1 or more."],
  ["s.yaml", "options: {limit: [5, 2]}", "options.limit: A range is [start, stop]"],
  ["s.yaml", "config: {reasoning_effort: hgh}", 'Did you mean "high"?'],
  ["s.json", '{"config": {"temperature": NaN}}', "s.json:1:13  NaN is not a value"],
  ["s.yaml", "- a", "Expected a mapping, but found a list."],
  ["s.yaml", "env: KEY=sk-123", /env: Expected a mapping of names to text\.$/],
  ["s.yaml", "defaults: {model: {api_key: 123456}}", /api_key: Expected text. Put it in quotes\.$/],
  ["s.ts", "export const a = 1", "s.ts exports no spec"],
  ["s.ts", "export default () => {}", "Its function returns no spec"],
  ["s.ts", "const a = {}; a.a = a; export default { flow_metadata: a }", "contains itself"],
  ["s.toml", "", "s.toml is no spec"],
])("%s is refused with its place: %s", async (name, text, message) => {
  await expect(loaded({ [name]: text })).rejects.toThrow(message);
});

test("text that looks like a number keeps its spelling", async () => {
  const text =
    "python_version: 3.10\nenv: {A: 1.0, B: true}\ntasks: [{name: t, sample_id: [0, 007, 12345678901234567890]}]";
  expect(await loaded({ "s.yaml": text })).toEqual({
    python_version: "3.10",
    env: { A: "1.0", B: "true" },
    tasks: [{ name: "t", sample_id: [0, "007", "12345678901234567890"] }],
  });
});

test("both generations of names resolve alike", async () => {
  const map = { "/local/storage": "https://example.com/shared" };
  const older = await resolved({ dependencies: ["pandas==2.0.0"], options: { bundle_url_map: map } });
  const newer = await resolved({
    dependencies: { additional_dependencies: "pandas==2.0.0" },
    options: { bundle_url_mappings: map },
  });
  for (const { dependencies, options } of [older, newer]) {
    expect(dependencies).toEqual({ additional_dependencies: ["pandas==2.0.0"] });
    expect(options).toEqual({ bundle_url_mappings: map });
  }
});
