import { dirname } from "node:path";
import { InputError } from "../../core/errors.js";
import type { Watchers } from "../python/driver.js";
import { activePython, findPython, type Interpreter } from "../python/interpreter.js";
import { routesOf } from "../python/route.js";
import type { PythonReading } from "../python/spec-file.js";
import type { ResolvedSpec, ResolvedTask, SettledSpec } from "../resolve/resolved.js";
import { inferredPackages } from "./inferred.js";
import { isProject, recipeOf } from "./recipe.js";
import { runTool } from "./tool.js";
import { venvOf } from "./venv.js";

/** The Python that runs a spec's Python tasks. */
export async function pythonFor(spec: ResolvedSpec, tasks: readonly ResolvedTask[], watchers: Watchers) {
  if (spec.execution_type !== "venv") return activePython();
  const { dependencies, python_version, source } = spec;
  const inferred = dependencies?.auto_detect_dependencies === false ? [] : inferredPackages(spec, tasks);
  const recipe = recipeOf(source.baseDir, [...new Set(["inspect-ai", ...inferred])], dependencies, python_version);
  return venvOf(recipe, watchers, () => "Add its package to the spec's dependencies.");
}

/** For a Python spec, whose own dependencies are not known yet: the active Python if it has Inspect Flow. */
export async function pythonForSpec(folder: string, code: string, reading: PythonReading): Promise<Interpreter> {
  const active = reading.venv ? undefined : findPython();
  const probe = ["-c", "import importlib.util as u; print(bool(u.find_spec('inspect_flow')))"];
  if (active && (await runTool(active.command, probe, { cwd: folder }).catch(String)).trim() === "True") return active;
  const inferred = ["inspect-flow", ...(/^(from|import) inspect_evals\b/m.test(code) ? ["inspect-evals"] : [])];
  const advice = (): string => "List its package in a requirements.txt or pyproject.toml beside the spec.";
  return venvOf(recipeOf(folder, inferred), reading, advice).catch((error: unknown) => {
    if (!(error instanceof InputError) || !error.message.includes("not on the PATH")) throw error;
    throw new InputError(
      "A Python spec needs Inspect Flow (pip install inspect-flow), or uv to fetch it (pip install uv).",
    );
  });
}

/** The version that uv would pick for a spec that names none. Undefined without uv, or without Python tasks. */
export async function defaultPythonVersion({ source, dependencies, tasks }: SettledSpec): Promise<string | undefined> {
  if ((await routesOf(tasks)).python.length === 0) return undefined;
  const { file } = recipeOf(source.baseDir, [], dependencies);
  const args = ["python", "find", "--show-version", ...(file && isProject(file) ? [] : ["--no-project"])];
  const found = await runTool("uv", args, { cwd: file ? dirname(file) : source.baseDir }).catch(() => undefined);
  return found?.trim();
}
