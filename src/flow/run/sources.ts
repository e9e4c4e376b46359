import { dirname } from "node:path";
import { InputError } from "../../core/errors.js";
import type { JsonObject } from "../../core/json.js";
import { partsOf, type TaskDefinition } from "../../eval/task.js";
import { liveTask, type TaskSource, tasksInFile, tasksInModule } from "../../eval/task-source.js";
import { type loadModule, packageEntry } from "../../jobs/load-module.js";
import { isFileName } from "../resolve/paths.js";
import type { ResolvedTask } from "../resolve/resolved.js";
import type { Code } from "../spec/live.js";

type Load = typeof loadModule;

/** `pkg/task` is the export `task` of an npm package that is installed at or above `folder`. */
async function fromPackage(name: string, folder: string, load: Load): Promise<TaskSource[]> {
  const [, pkg, exported] = /^(.+)\/([^/]+)$/.exec(name) ?? [];
  if (!pkg) throw new InputError(`Unknown task "${name}". Name a file such as ./tasks.ts@${name}, or PACKAGE/${name}.`);
  const file = await packageEntry(pkg, folder);
  if (!file)
    throw new InputError(`Unknown task "${name}": no npm package "${pkg}" is installed. Try: npm install ${pkg}`);
  return tasksInModule(file, await load(file), exported).map((source) => ({ ...source, name, base: dirname(file) }));
}

/** A plain function from arguments to a task, or to a task's fields. */
async function fromFunction(factory: Code, { args, origin }: ResolvedTask): Promise<TaskSource> {
  const made = await (factory as (args: unknown) => unknown)(args);
  const madeWith = args as JsonObject;
  const name = factory.name && factory.name !== "factory" ? factory.name : "task";
  if (!partsOf(made)) return { name, base: origin.folder, args: {}, madeWith, build: () => made as TaskDefinition };
  const source = await liveTask(made);
  return { ...source, madeWith, name: source.origin ? source.name : name };
}

/** The tasks that one entry of a spec stands for. */
export async function sourcesOf(task: ResolvedTask, load: Load): Promise<TaskSource[]> {
  const { name, factory = name, origin } = task;
  if (factory === undefined) throw new InputError('A task needs a "name" or a "factory".');
  let sources: TaskSource[];
  if (typeof factory !== "string")
    sources = [partsOf(factory) ? await liveTask(factory) : await fromFunction(factory, task)];
  else if (isFileName(factory)) sources = await tasksInFile(factory, origin.folder, load);
  else sources = await fromPackage(factory, origin.folder, load);
  return task.factory && name ? sources.map((source) => ({ ...source, name })) : sources;
}
