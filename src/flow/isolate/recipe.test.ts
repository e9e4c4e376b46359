import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { resolved } from "../../../test/support/flow.js";
import { folder } from "../../../test/support/folders.js";
import { inferredPackages } from "./inferred.js";
import { recipeOf } from "./recipe.js";

test.each([
  [{ name: "inspect_evals/gpqa_diamond", model: "openai/gpt-5" }, ["inspect-evals", "openai"]],
  [{ name: "./t.py", model: "openai-api/svc/m", model_roles: { grader: "google/g" } }, ["google-genai", "openai"]],
  [{ name: "./t.py", model: "opneai/gpt-5", solver: ["inspect_swe/codex", "generate"] }, ["inspect-swe"]],
  [{ name: "./t.py", model: "mockllm/m", scorer: "./s.py@s" }, []],
])("%j calls for %j", async (task, packages) => {
  const spec = await resolved({ tasks: [task] });
  expect(inferredPackages(spec, spec.tasks)).toEqual(packages);
});

test.each([
  [{ "a/pyproject.toml": "[project]", "a/requirements.txt": "" }, "a/pyproject.toml"],
  [{ "a/requirements.txt": "", "pyproject.toml": "[project]" }, "a/requirements.txt"],
  [{ "a/pyproject.toml": "[tool.ruff]", "requirements.txt": "" }, "requirements.txt"],
])("among %j the dependency file is %s", (files, name) => {
  const home = folder(files);
  expect(recipeOf(join(home, "a"), []).file).toBe(join(home, name));
  expect(recipeOf(join(home, "a"), [], { dependency_file: "no_file" }).file).toBeUndefined();
});

test.each([
  ["base.txt", true],
  ["pkg/pyproject.toml", true],
  ["pkg/code.py", false],
])("an edit of %s calls for a new environment: %s", (name, isNew) => {
  const home = folder({ "requirements.txt": "-r base.txt\n-e ./pkg", "base.txt": "", "pkg/pyproject.toml": "" });
  const before = JSON.stringify(recipeOf(home, []));
  writeFileSync(join(home, name), "changed");
  expect(JSON.stringify(recipeOf(home, [])) !== before).toBe(isNew);
});

test.each([
  ["packages/a", true],
  ["packages/b", false],
])("whether the lock of a workspace that lists %s counts for packages/a is %s", (member, counts) => {
  const root = folder({
    "pyproject.toml": "[tool.uv.workspace]",
    "uv.lock": `[[package]]\nsource = { virtual = "${member}" }`,
    "packages/a/pyproject.toml": "[project]",
  });
  expect(join(root, "uv.lock") in recipeOf(join(root, "packages/a"), []).contents).toBe(counts);
});
