import { basename, relative } from "node:path";
import { withoutSecrets } from "../record/secrets.js";
import { settingsOf } from "./folder.js";
import { isPythonFile } from "./route.js";
import type { PythonTask } from "./task.js";

/** A Python task in `eval-set.json`. Inspect draws its id when it starts, so until then its folder's name stands in. */
export function manifestEntry(task: PythonTask, log = task.standing.log) {
  const { name, source, args, lane, model, roles, folder } = task;
  const models = Object.entries(roles).map(([role, lanes]) => [role, lanes.map((each) => each.model).join(",")]);
  return {
    name,
    task_id: /_([A-Za-z\d]+)(-recovered)?\.\w+$/.exec(log ?? "")?.[1] ?? basename(folder),
    task_file: isPythonFile(source) ? relative(".", source.replace(/@[^@]+$/, "")) : undefined,
    task_args: withoutSecrets(args),
    model: lane.model,
    model_args: settingsOf(model).model_args,
    model_roles: Object.fromEntries(models),
  };
}
