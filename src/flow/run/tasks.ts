import { InputError } from "../../core/errors.js";
import type { PreparedTask } from "../../eval/run/prepare-task.js";
import { withPrepared } from "../../eval/run/run-tasks.js";
import { planPython } from "../python/plan.js";
import { routesOf } from "../python/route.js";
import type { PythonTask } from "../python/task.js";
import { VARIABLE } from "../record/secrets.js";
import { expandEnv } from "../record/variables.js";
import type { ResolvedSpec } from "../resolve/resolved.js";
import { requestsOf } from "./requests.js";
import type { SweepOptions } from "./sweep.js";

export type SweepTask = PreparedTask | PythonTask;

export const nativeOf = (tasks: readonly SweepTask[]): PreparedTask[] => tasks.filter((task) => "key" in task);
export const pythonOf = (tasks: readonly SweepTask[]): PythonTask[] => tasks.filter((task) => "python" in task);

/** A coordinator need not have the variables that the spec's `env` passes on, since they may be keys. */
async function withEnv<T>({ env = {} }: ResolvedSpec, isCoordinator: boolean, work: () => Promise<T>): Promise<T> {
  const isSet = (text: string): boolean => [...text.matchAll(VARIABLE)].every(([, name = ""]) => process.env[name]);
  const values = expandEnv(Object.fromEntries(Object.entries(env).filter(([, text]) => !isCoordinator || isSet(text))));
  const before = Object.keys(values).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, values);
  try {
    return await work();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

function refuseRepeats(tasks: readonly PreparedTask[]): void {
  const places = new Map<string, string | undefined>();
  for (const task of tasks) {
    const [id, place] = [task.id, task.request.label];
    if (places.has(id)) {
      throw new InputError(
        `${place}  ${task.name} on ${task.models.model.name} is the same task as ${places.get(id)}. ` +
          'Remove one, or use "epochs". A solver of your own needs "params" to tell two of it apart.',
      );
    }
    places.set(id, place);
  }
}

/** Builds and checks every task of both engines, and gives them to `use` in the spec's order. */
export function withTasks<T>(
  spec: ResolvedSpec,
  options: SweepOptions & { willCall: boolean },
  use: (tasks: SweepTask[]) => Promise<T>,
): Promise<T> {
  const order = new Map(spec.tasks.map(({ origin }, index) => [origin.place, index]));
  const rank = (task: SweepTask): number => order.get("key" in task ? (task.request.label ?? "") : task.place) ?? 0;
  const isCoordinator = options.queue !== undefined;
  const willCall = options.willCall && !isCoordinator;
  return withEnv(spec, isCoordinator, async () => {
    const { native, python } = await routesOf(spec.tasks, options.npm?.folder);
    const sharesPrices = python.length > 0 || Boolean(spec.options.scanner);
    const requests = await requestsOf({ ...spec, tasks: native }, willCall);
    return withPrepared(requests, { ...options, sharesPrices }, async (tasks) => {
      refuseRepeats(tasks);
      const planned = await planPython(spec, python, { ...options, willCall });
      return use(planned.length > 0 ? [...tasks, ...planned].sort((a, b) => rank(a) - rank(b)) : tasks);
    });
  });
}
