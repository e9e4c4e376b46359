import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../core/errors.js";
import { randomId } from "../../core/hash.js";
import { definedOnly } from "../../core/json.js";
import { describeTask } from "../../eval/log/header.js";
import type { TaskReport } from "../../eval/run/report.js";
import { storedTasks } from "../../eval/run/task-store.js";
import { walk } from "../../storage/files.js";
import { locationOf } from "../../storage/mirror/paths.js";
import { replaceFile, writeJson } from "../../storage/write.js";
import { relatedFolders } from "../python/folder.js";
import { manifestEntry } from "../python/manifest.js";
import { storedYaml } from "../record/stored.js";
import type { ResolvedSpec } from "../resolve/resolved.js";
import { nativeOf, pythonOf, type SweepTask } from "./tasks.js";

export const ID_FILE = ".eval-set-id";
const LOG_NAME = /\.eval$|^\d{4}-\d\d-\d\dT\d\d[:-]\d\d[:-]\d\d.*\.json$/;

/** The logs in the folder that are of no task and model of this sweep. An earlier version of a task is no stranger. */
export async function foreignLogs(logDir: string, tasks: readonly SweepTask[]): Promise<string[]> {
  const subfolders = new Set(relatedFolders(logDir, pythonOf(tasks)).map(({ folder }) => folder));
  const ours = new Set(nativeOf(tasks).map(({ name, models }) => `${name} ${models.model.name}`));
  const related = storedTasks(logDir).filter(({ determinants: { name, model } }) => ours.has(`${name} ${model}`));
  const known = new Set(related.flatMap(({ logs }) => logs.map(({ name }) => join(logDir, name))));
  const foreign: string[] = [];
  for await (const { path } of walk(logDir, { enter: (name) => !name.startsWith("."), onUnreadable() {} })) {
    if (subfolders.has(dirname(path))) continue;
    if (LOG_NAME.test(basename(path)) && !basename(path).startsWith(".") && !known.has(path)) foreign.push(path);
  }
  return foreign;
}

export async function requireClean({ log_dir, options }: ResolvedSpec, tasks: readonly SweepTask[]): Promise<void> {
  const [first, ...more] = options.log_dir_allow_dirty ? [] : await foreignLogs(log_dir, tasks);
  if (!first) return;
  throw new InputError(
    `${first}${more.length > 0 ? ` and ${more.length} more logs are` : " is"} of no task in this spec. ` +
      "Choose another log_dir, or pass --log-dir-allow-dirty to leave such logs alone.",
  );
}

/** The folder's id, which stays the same from run to run. */
export function evalSetIdOf({ log_dir, options: { eval_set_id: given } }: ResolvedSpec): string {
  const path = join(log_dir, ID_FILE);
  const stored = existsSync(path) ? readFileSync(path, "utf8").trim() : "";
  if (stored && given && stored !== given) {
    throw new InputError(`${log_dir} has the eval_set_id "${stored}", not "${given}". Choose another log_dir.`);
  }
  return stored || given || randomId();
}

/** `eval-set.json`, by which viewers know the tasks that have no log yet. */
export function writeManifest(
  logDir: string,
  id: string,
  tasks: readonly SweepTask[],
  reports: readonly TaskReport[] = [],
): Promise<void> {
  const entries = tasks.map((task, sequence) => {
    if ("python" in task) return { ...manifestEntry(task, reports[sequence]?.log), sequence };
    const { task_file, task_args, model, model_args, model_roles } = describeTask(task).eval;
    const task_id = /_([^_]+)\.\w+$/.exec(reports[sequence]?.log ?? "")?.[1] ?? task.id;
    const roles = Object.fromEntries(Object.entries(model_roles).map(([role, each]) => [role, each.model]));
    return { name: task.name, task_id, task_file, task_args, model, model_args, model_roles: roles, sequence };
  });
  return writeJson(join(logDir, "eval-set.json"), { eval_set_id: id, tasks: entries });
}

export async function writeRecord(
  spec: ResolvedSpec,
  id: string,
  frozen: Record<string, string | undefined>,
): Promise<void> {
  const files = {
    [ID_FILE]: id,
    "flow.yaml": storedYaml({ ...spec, log_dir: locationOf(spec.log_dir) }),
    ...definedOnly(frozen),
  };
  for (const [name, text] of Object.entries(files)) {
    await replaceFile(join(spec.log_dir, name), (temporary) => writeFileSync(temporary, text));
  }
}
