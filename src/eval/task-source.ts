import { existsSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import { InputError } from "../core/errors.js";
import type { JsonObject } from "../core/json.js";
import { suggest } from "../core/suggest.js";
import type { Origin } from "../jobs/fingerprint.js";
import { loadModule, MODULE_EXTENSIONS } from "../jobs/load-module.js";
import { localPath } from "../storage/files.js";
import { partsOf, type TaskParts } from "./task.js";

/** A task with what is known of where it was written. */
export interface TaskSource extends TaskParts {
  name: string;
  origin?: Origin;
  /** The arguments of a function that made it, which count as its own. */
  madeWith?: JsonObject;
  /** The folder that its relative paths start from. */
  base: string;
}

const nameFor = ({ file, export: name }: Origin): string => (name === "default" ? basename(file, extname(file)) : name);

/** Splits `FILE@NAME`. An "@" in a folder's name is part of the path. */
export function splitReference(reference: string): { path: string; name?: string } {
  const [, path = reference, name] = /^(.+\.\w+)@([^/\\@]+)$/.exec(reference) ?? [];
  return { path, name };
}

export function tasksInModule(file: string, module: Record<string, unknown>, name?: string): TaskSource[] {
  const found = new Map<TaskParts, TaskSource>();
  // `export default sums` beside `export const sums` is one task.
  for (const key of Object.keys(module).sort((a, b) => Number(a === "default") - Number(b === "default"))) {
    const parts = partsOf(module[key]);
    const origin = { file, export: key };
    if (parts && !found.has(parts)) found.set(parts, { ...parts, name: nameFor(origin), origin, base: dirname(file) });
  }
  const tasks = [...found.values()];
  if (tasks.length === 0) throw new InputError(`${file} exports no task. Export what task() returns.`);
  if (name === undefined) return tasks;
  const chosen = tasks.filter((each) => each.name === name);
  if (chosen.length > 0) return chosen;
  throw new InputError(
    `${file} has no task "${name}". ${suggest(
      name,
      tasks.map((each) => each.name),
    )}`,
  );
}

/** The tasks that `FILE` exports, or the one that `FILE@NAME` names. */
export async function tasksInFile(reference: string, base = ".", load = loadModule): Promise<TaskSource[]> {
  const { path, name } = splitReference(reference);
  const file = localPath(path, base);
  if (extname(file) === ".py") throw new InputError(`${file}: Inquest does not run Python tasks.`);
  if (!existsSync(file)) throw new InputError(`${file} does not exist.`);
  if (!MODULE_EXTENSIONS.includes(extname(file)))
    throw new InputError(`${file} is not a TypeScript or JavaScript file of tasks.`);
  return tasksInModule(file, await load(file), name);
}

/** A task that was passed as an object. It is named after the variable that it was declared as. */
export async function liveTask(task: unknown): Promise<TaskSource> {
  const parts = partsOf(task);
  if (!parts) throw new InputError('A task is what task() returns, or the name of a file such as "tasks.ts@sums".');
  const { site } = parts;
  if (!site || !existsSync(site.file)) return { ...parts, name: "task", base: resolve(".") };
  const declared = await (await import("../jobs/code-behind.js")).declaredAt(site.file, site.line);
  const origin = declared === undefined ? undefined : { file: site.file, export: declared };
  return { ...parts, name: origin ? nameFor(origin) : "task", origin, base: dirname(site.file) };
}
