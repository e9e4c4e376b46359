import { InputError } from "../../core/errors.js";
import { packageEntry } from "../../jobs/load-module.js";
import { isFileName } from "../resolve/paths.js";
import type { NamedStep, ResolvedStep, ResolvedTask } from "../resolve/resolved.js";
import { isLive } from "../spec/live.js";

export const isPythonFile = (name: string): boolean => /\.py(@[^@]+)?$/.test(name);

/** The package in `PACKAGE/NAME`. */
export const packageOf = (name: string): string | undefined =>
  isFileName(name) ? undefined : /^(.+)\/[^/]+$/.exec(name)?.[1];

/** What a task, model or step is made from, if that is a name. */
export function nameOf({ name, factory = name }: { name?: string; factory?: unknown }): string | undefined {
  return typeof factory === "string" ? factory : undefined;
}

export const stepNames = ({ solver = [], scorer = [] }: ResolvedTask): string[] =>
  [...solver, ...scorer].flatMap((step: ResolvedStep) => (isLive(step) ? [] : (nameOf(step as NamedStep) ?? [])));

export interface Routes {
  native: ResolvedTask[];
  python: ResolvedTask[];
}

/** A task goes to Inspect if it is in a Python file, or in a package that npm does not provide. */
export async function routesOf(tasks: readonly ResolvedTask[], npmFolder?: string): Promise<Routes> {
  const found = new Map<string, Promise<string | undefined>>();
  const has = (name: string, folder: string): Promise<string | undefined> => {
    const key = `${name} ${folder}`;
    return found.get(key) ?? (found.set(key, packageEntry(name, folder)).get(key) as Promise<string | undefined>);
  };
  const routes: Routes = { native: [], python: [] };
  for (const task of tasks) {
    const name = nameOf(task) ?? "";
    const pkg = packageOf(name);
    if (pkg && npmFolder && (await has(pkg, npmFolder))) {
      routes.native.push({ ...task, origin: { ...task.origin, folder: npmFolder } });
    } else if (isPythonFile(name) || (pkg && /^\w/.test(pkg) && !(await has(pkg, task.origin.folder)))) {
      routes.python.push(task);
    } else {
      const step = stepNames(task).find(isPythonFile);
      if (step) throw new InputError(`${task.origin.place}  ${step} is Python, so it fits only a Python task.`);
      routes.native.push(task);
    }
  }
  return routes;
}
