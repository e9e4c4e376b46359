import { InputError, messageOf } from "../../core/errors.js";
import { keyOf } from "../../core/hash.js";
import type { RunOptions } from "../../eval/run/run-tasks.js";
import { requirePrice } from "../../models/gateway.js";
import { pythonFor } from "../isolate/python-for.js";
import { modelFor } from "../resolve/model.js";
import type { ResolvedSpec, ResolvedTask } from "../resolve/resolved.js";
import { drive, type Watchers } from "./driver.js";
import { type Entry, entryOf, sentModel } from "./entry.js";
import { determinantsOf, folderOf } from "./folder.js";
import { factsOf } from "./permits.js";
import { nameOf, packageOf } from "./route.js";
import type { Built, PythonTask, Standing } from "./task.js";
import { withVariants } from "./variants.js";

const isSecretName = (name: string): boolean => /key|token|secret|password/i.test(name);

function placed(task: ResolvedTask, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  const name = nameOf(task) ?? "";
  const pkg = packageOf(name);
  const isMissing =
    pkg &&
    [`named '${pkg.replaceAll("-", "_")}'`, "named 'inspect_ai'", "needs Python", "needs uv"].some((sign) =>
      error.message.includes(sign),
    );
  const why = isMissing ? `No npm package "${pkg}" is installed, so ${name} is taken for a Python task. ` : "";
  return new InputError(`${task.origin.place}  ${why}${messageOf(error)}`, { cause: error.cause });
}

function refuseRepeats(tasks: readonly PythonTask[]): void {
  const places = new Map<string, string>();
  for (const { folder, place, name, lane } of tasks) {
    const earlier = places.get(folder);
    if (earlier) throw new InputError(`${place}  ${name} on ${lane.model} is the same task as ${earlier}. Remove one.`);
    places.set(folder, place);
  }
}

/** Builds and checks Python tasks in one process, and reads what the log folder has of each. */
export async function planPython(
  spec: ResolvedSpec,
  written: readonly ResolvedTask[],
  options: RunOptions & Watchers & { willCall: boolean },
): Promise<PythonTask[]> {
  const [first] = written;
  if (!first) return [];
  const { willCall, prices = {}, maxCost, signal } = options;
  const tasks: PythonTask[] = [];
  let [current, index] = [first, 0];
  try {
    const entries = written.map((task) => {
      current = task;
      return entryOf(spec, task, willCall);
    });
    current = first;
    const python = await pythonFor(spec, written, options);
    let task: Omit<PythonTask, "standing">;
    const handlers = {
      entry(at: number) {
        [current, index] = [written[at] as ResolvedTask, at];
      },
      model(own: string | null) {
        const chosen = modelFor(spec, current, own ?? undefined);
        if (chosen) return sentModel(chosen.model, willCall);
        throw new InputError('It has no model. Give it a "model", or set defaults.model.name or INSPECT_EVAL_MODEL.');
      },
      async folder(built: Built) {
        const entry = entries[index] as Entry;
        const determinants = {
          ...determinantsOf(built, entry),
          env: keyOf(
            Object.entries(spec.env ?? {})
              .filter(([name]) => !isSecretName(name))
              .sort(),
          ),
        };
        const folder = folderOf(spec.log_dir, built.name, determinants);
        task = { ...built, place: current.origin.place, python, entry, determinants, folder, prices };
        for (const { model } of maxCost === undefined ? [] : [built.lane, ...Object.values(built.roles).flat()])
          requirePrice(model, await factsOf(task, model));
        return folder;
      },
      standing: (standing: Standing) => tasks.push({ ...task, standing }),
    };
    const result = await drive<null>(python, { operation: "plan", entries }, handlers, options);
    signal?.throwIfAborted();
    if (result === undefined) throw new InputError("Python was interrupted while it built the task.");
  } catch (error) {
    throw placed(current, error);
  }
  refuseRepeats(tasks);
  return withVariants(tasks);
}
