import { existsSync, rmSync } from "node:fs";
import { dirname, isAbsolute } from "node:path";
import { type Watchers, withoutKeys } from "../python/driver.js";
import { activated, type Interpreter, pythonIn } from "../python/interpreter.js";
import { cachedEnvironment } from "./cached.js";
import { canonical } from "./inferred.js";
import { isFolder, isProject, pathOf, type Recipe } from "./recipe.js";
import { runTool } from "./tool.js";
import { lockOf } from "./uv-lock.js";

/** Prints what the environment provides: distributions, the registries of Inspect, and those of the given modules. */
const PROVIDED = `import sys, importlib.metadata as m, importlib.util as u
print(*(d.name for d in m.distributions()), *(e.name for e in m.entry_points(group="inspect_ai")),
      *(name for name in sys.argv[1:] if u.find_spec(name)))`;

async function build(folder: string, recipe: Recipe, { signal, onNotice }: Watchers): Promise<string> {
  const { file, packages, inferred, syncArgs } = recipe;
  const python = pythonIn(folder);
  const options = { cwd: file ? dirname(file) : folder, signal };
  const uv = (...args: string[]): Promise<string> =>
    runTool("uv", ["--quiet", ...args], { ...options, env: { UV_PROJECT_ENVIRONMENT: folder } });
  const say = (what: readonly string[]): void => onNotice?.(withoutKeys(`Installing ${what.join(", ")}`, {}));
  const version = recipe.python ? ["--python", recipe.python] : [];
  // A folder is installed as editable, so that a change to its code needs no new environment.
  const explicit = [
    ...(file && !isProject(file) ? ["--requirements", file] : []),
    ...packages.flatMap((name) => (isAbsolute(name) && isFolder(pathOf(name)) ? ["--editable", name] : [name])),
  ];
  const install = (more: string[]) =>
    uv("pip", "install", "--compile-bytecode", "--python", python, ...explicit, ...more);

  onNotice?.(`Building a Python${recipe.python ? ` ${recipe.python}` : ""} environment in ${folder}`);
  if (file || packages.length > 0) say([...(file ? [file] : []), ...packages]);
  if (file && isProject(file)) {
    const lock = lockOf(file);
    const isLocked = existsSync(lock);
    const frozen = isLocked && !syncArgs.some((arg) => /^--(locked|frozen)$/.test(arg)) ? ["--frozen"] : [];
    await uv("sync", "--no-dev", "--compile-bytecode", ...frozen, ...version, ...syncArgs).finally(
      // A lock that its user did not ask for would change the project, and so the next run's recipe.
      () => isLocked || rmSync(lock, { force: true }),
    );
  } else await uv("venv", "--no-project", ...version, folder);
  if (explicit.length > 0) await install([]);

  const modules = inferred.map((name) => name.replaceAll("-", "_"));
  const provided = (await runTool(python, ["-I", "-c", PROVIDED, ...modules], options)).split(/\s+/).map(canonical);
  const missing = inferred.filter((name) => !provided.includes(name));
  if (missing.length > 0) {
    say(missing);
    await install(missing);
  }
  const [release, frozen] = [
    await runTool(python, ["--version"], options),
    await uv("pip", "freeze", "--python", python),
  ];
  return withoutKeys(`# ${release.trim()}\n${frozen}`, {});
}

/** An isolated Python environment, from the cache or else built with uv. */
export async function venvOf(recipe: Recipe, watchers: Watchers, advice: Interpreter["advice"]): Promise<Interpreter> {
  const isIntact = (folder: string): boolean => existsSync(pythonIn(folder));
  const { folder, frozen } = await cachedEnvironment(recipe, isIntact, (fresh) => build(fresh, recipe, watchers));
  return { command: pythonIn(folder), env: { ...activated(folder), PYTHONPATH: "" }, frozen, advice };
}
