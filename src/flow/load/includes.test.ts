import { join } from "node:path";
import { expect, test } from "vitest";
import { loaded, resolvedFile, specFolder } from "../../../test/support/flow.js";

test.each([
  [
    "mappings merge at any depth",
    { flow_metadata: { a: { b: { c: 1, d: 1 } } } },
    { flow_metadata: { a: { b: { d: 2 } } } },
    { flow_metadata: { a: { b: { c: 1, d: 2 } } } },
  ],
  [
    "generation settings on both sides are kept",
    { defaults: { config: { seed: 1, top_k: 1 } } },
    { config: { top_k: 2 } },
    { defaults: { config: { seed: 1, top_k: 2 } } },
  ],
  [
    "null does not override",
    { options: { limit: 3, metadata: { a: 1 } } },
    { options: { limit: null, metadata: { a: null } } },
    { options: { limit: 3, metadata: { a: 1 } } },
  ],
  [
    "lists are joined without repeats",
    { dependencies: ["a", "b"], tasks: ["t"] },
    { dependencies: ["c", "a"], tasks: ["u", { name: "t" }] },
    { dependencies: ["a", "b", "c"], tasks: [{ name: "t" }, { name: "u" }] },
  ],
  [
    "a range and a pair are not lists",
    { options: { limit: [0, 5], sandbox: ["docker", "a"] } },
    { options: { limit: [5, 9], sandbox: ["k8s", "b"] } },
    { options: { limit: [5, 9], sandbox: ["k8s", "b"] } },
  ],
  [
    "the two forms of dependencies join",
    { dependencies: ["a"] },
    { dependencies: { additional_dependencies: "b", dependency_file: "auto" } },
    { dependencies: { additional_dependencies: ["a", "b"], dependency_file: "auto" } },
  ],
  [
    "a key does not pass to another model",
    { defaults: { model: { name: "a/a", api_key: "k" } } },
    { defaults: { model: { name: "b/b" } } },
    { defaults: { model: { name: "b/b" } } },
  ],
])("in an include, %s", async (_, included, own, expected) => {
  expect(await loaded({ "s.json": { includes: ["i.json"], ...own }, "i.json": included })).toEqual(expected);
});

test("the spec wins, then earlier includes, then nearer _flow files", async () => {
  const sets = (value, names) => ({ env: Object.fromEntries([...names].map((name) => [name, value])) });
  const { env } = await loaded({
    "a/b/s.json": { includes: ["1.json", { config_file_path: "2.json" }, sets("inline", "abcd")], ...sets("own", "a") },
    "a/b/1.json": sets("first", "ab"),
    "a/b/2.json": sets("second", "abc"),
    "a/b/_flow.yaml": sets("near", "abcde"),
    "_flow.ts": `export default ${JSON.stringify(sets("far", "abcdef"))}`,
  });
  expect(env).toEqual({ a: "own", b: "first", c: "second", d: "inline", e: "near", f: "far" });
});

test.each([
  [
    { "a.yaml": "includes: [b.yaml]", "b.yaml": "includes: [a.yaml]" },
    /b\.yaml:1:12 {2}The includes form a cycle: \S+a\.yaml → \S+b\.yaml → \S+a\.yaml/,
  ],
  [{ "a.yaml": "includes: [b.yaml]" }, /a\.yaml:1:12 {2}\S+b\.yaml does not exist/],
  [{ "a.yaml": "", "_flow.py": "" }, /_flow.py may be a guard.*--ignore-flow-py/],
  [{ "a.yaml": "", "_flow.ts": "", "_flow.yaml": "" }, "are in one folder. Keep one."],
])("a faulty include is named: %j", async (files, message) => {
  await expect(loaded(files)).rejects.toThrow(message);
});

test("a file that is reached twice is no cycle, and gives its tasks once", async () => {
  const spec = await loaded({
    "s.yaml": "includes: [a.yaml, b.yaml]",
    "a.yaml": "includes: [_flow.ts]",
    "b.yaml": "includes: [_flow.ts]",
    "_flow.ts": "export default { tasks: [{ factory: () => 1, args: { n: 1 } }] }",
    "_flow.py": "",
  });
  expect(spec.tasks).toEqual([{ args: { n: 1 } }]);
});

test("a guard sees the chain of specs that include it, with the overrides", async () => {
  const guard = `export default ({ including }) => ({ flow_metadata: {
    seen: Object.entries(including).map(([file, spec]) => [file.split("/").pop(), spec.options.limit]) } })`;
  const files = { "s.yaml": "includes: [i.yaml]", "i.yaml": "includes: [g.ts]\noptions: {limit: 2}", "g.ts": guard };
  expect((await loaded(files, { limit: 7 })).flow_metadata.seen).toEqual([
    ["s.yaml", 7],
    ["i.yaml", 2],
  ]);
});

test("each path starts at the file that holds it, and each task knows its place", async () => {
  const root = specFolder({
    "a/s.yaml": "includes: [../b/i.yaml]\ntasks:\n  - tasks.ts\n  - '@scope/pkg/task'",
    "b/i.yaml": {
      log_dir: "logs",
      dependencies: ["./local", "pandas"],
      options: { bundle_dir: "{log_dir}/bundle" },
      defaults: { task: { sandbox: ["docker", "compose.yaml"] }, task_prefix: { "tasks.ts@": { epochs: 2 } } },
      tasks: [
        {
          name: "tasks.ts@sums",
          solver: ["s.ts@mine", "generate"],
          scorer: { name: "./g.js" },
          args: { file: "./x.ts" },
        },
      ],
    },
  });
  const { log_dir, options, dependencies, tasks } = await resolvedFile(join(root, "a/s.yaml"));
  const at = (path) => join(root, path);
  expect([log_dir, options.bundle_dir]).toEqual([at("b/logs"), at("b/logs/bundle")]);
  expect(dependencies.additional_dependencies).toEqual([at("b/local"), "pandas"]);
  expect(tasks).toMatchObject([
    {
      name: at("b/tasks.ts@sums"),
      solver: [{ name: at("b/s.ts@mine") }, { name: "generate" }],
      scorer: [{ name: at("b/g.js") }],
      args: { file: "./x.ts" },
      epochs: { epochs: 2 },
      origin: { folder: at("b") },
    },
    { name: at("a/tasks.ts"), sandbox: ["docker", at("b/compose.yaml")], origin: { place: at("a/s.yaml:3:5") } },
    { name: "@scope/pkg/task" },
  ]);
});
