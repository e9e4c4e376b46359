import { basename } from "node:path";
import { InputError } from "../../core/errors.js";
import { definedOnly } from "../../core/json.js";
import { isLive } from "../spec/live.js";
import { ORIGIN, type PlacedTask } from "../spec/normalise.js";
import type { FlowDefaults } from "../spec/spec.js";
import type { FlowSolver, FlowTask } from "../spec/task.js";
import { layersFor, stacked, unbound } from "./defaults.js";
import { resolveModel, type WrittenModel } from "./model.js";
import { isFileName } from "./paths.js";
import type { NamedStep, ResolvedStep, ResolvedTask } from "./resolved.js";

type StepKind = "solver" | "agent" | "scorer";

function stepsOf(task: FlowTask, field: "solver" | "scorer", defaults: FlowDefaults, place: string) {
  const extended = new Set<StepKind>();
  const resolveStep = (written: string | object): ResolvedStep => {
    if (isLive(written)) return written;
    const own = unbound<FlowSolver>(typeof written === "string" ? { name: written } : written);
    const kind = own.type ?? field;
    const layers = kind === "scorer" ? [] : layersFor([own.name], defaults[kind], defaults[`${kind}_prefix`]);
    const { type, ...step } = stacked<FlowSolver>([
      ...layers.map((layer) => unbound(layer)),
      own,
      { args: task.extra_args?.[kind] },
    ]);
    if (!step.name && !step.factory) throw new InputError(`${place}  A ${kind} needs a "name" or a "factory".`);
    extended.add(kind);
    return definedOnly({ ...step, args: step.args ?? {}, type: own.type }) as NamedStep;
  };
  const written = task[field];
  return { steps: written == null ? undefined : [written].flat().map(resolveStep), extended };
}

function rolesOf({ model_roles }: FlowTask, defaults: FlowDefaults, place: string): ResolvedTask["model_roles"] {
  // A sweep over the task's settings must not change its grader too, so a role takes only the defaults.
  const resolve = (model: WrittenModel) => resolveModel(model, defaults, {}, place);
  const roles = Object.entries(definedOnly(model_roles ?? {})).map(([role, model]) => [
    role,
    Array.isArray(model) ? model.map(resolve) : resolve(model as WrittenModel),
  ]);
  return roles.length > 0 ? Object.fromEntries(roles) : undefined;
}

function epochsOf({ epochs }: FlowTask): ResolvedTask["epochs"] {
  if (epochs == null) return undefined;
  if (typeof epochs === "number") return { epochs };
  return epochs.reducer == null ? { epochs: epochs.epochs } : { ...epochs, reducer: [epochs.reducer].flat() };
}

/** A task with the defaults applied, and each field in one form. */
export function resolveTask(written: PlacedTask, defaults: FlowDefaults, warn: (text: string) => void): ResolvedTask {
  const origin = written[ORIGIN];
  const { place } = origin;
  const own = unbound<FlowTask>(written);
  // An include changes the folder in a file's name, and a prefix is written to fit the name as it was typed.
  const typed = origin.name && basename(origin.name) === basename(own.name ?? "") && isFileName(origin.name);
  const layers = layersFor([own.name, typed && origin.name], defaults.task, defaults.task_prefix);
  const task = stacked([...layers.map((layer) => unbound(layer)), own]);
  if (!task.name && !task.factory) throw new InputError(`${place}  A task needs a "name" or a "factory".`);

  const named = task.model ?? (defaults.model?.name || defaults.model?.factory ? {} : undefined);
  const solver = stepsOf(task, "solver", defaults, place);
  const scorer = stepsOf(task, "scorer", defaults, place);
  for (const kind of ["solver", "agent", "scorer"] as const) {
    if (own.extra_args?.[kind] && !solver.extended.has(kind) && !scorer.extended.has(kind)) {
      warn(`${place}  extra_args.${kind} has no effect, because the spec names no ${kind} for this task.`);
    }
  }
  return definedOnly({
    ...definedOnly({ name: task.name }),
    ...task,
    args: task.args ?? {},
    model: named && resolveModel(named, defaults, task, place),
    model_roles: rolesOf(task, defaults, place),
    config: definedOnly(task.config ?? {}),
    extra_args: !named && task.extra_args?.model ? { model: task.extra_args.model } : undefined,
    solver: solver.steps,
    scorer: scorer.steps,
    epochs: epochsOf(task),
    sample_id: task.sample_id == null ? undefined : [task.sample_id].flat(),
    origin,
  }) as ResolvedTask;
}
