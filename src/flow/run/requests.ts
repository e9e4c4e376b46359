import { InputError, messageOf } from "../../core/errors.js";
import { camelKeys, definedOnly, type JsonObject } from "../../core/json.js";
import { scorersNamed, solversNamed } from "../../eval/named.js";
import type { TaskOptions, TaskRequest } from "../../eval/run/request.js";
import type { TaskSettings } from "../../eval/task.js";
import { checkSettings } from "../../eval/task-check.js";
import { loadModule } from "../../jobs/load-module.js";
import type { Model } from "../../models/model.js";
import { modelOf } from "../../models/settings.js";
import { modelFor } from "../resolve/model.js";
import type { ResolvedSpec, ResolvedTask } from "../resolve/resolved.js";
import { madeModel, madeSteps, withLoadedFactory } from "./parts.js";
import { sourcesOf } from "./sources.js";
import { refuseUnsupported } from "./unsupported.js";

type Load = typeof loadModule;

const DEFAULT_RETRIES = 3;

function optionsOf({ options }: ResolvedSpec, task: ResolvedTask): TaskOptions {
  const { limit, sample_shuffle, max_samples, max_sandboxes, sandbox_cleanup, score, log_format, retry_wait } = options;
  // Inspect retries a task's failed samples in later attempts at the task. Here both settings retry them at once.
  const retries = [options.retry_on_error, options.retry_attempts && options.retry_attempts - 1].flatMap(
    (count) => count ?? [],
  );
  const retryOnError = retries.length > 0 ? Math.max(...retries) : DEFAULT_RETRIES;
  const own = { limit, sample_shuffle, max_samples, max_sandboxes, sandbox_cleanup, score, log_format, retry_wait };
  return { ...camelKeys(own), sampleId: task.sample_id, retryOnError };
}

/** As in Inspect, the run's options win over the task's fields. */
function settingsOf({ options }: ResolvedSpec, task: ResolvedTask): TaskSettings {
  const { config, epochs, message_limit, token_limit, turn_limit, time_limit, cost_limit, description } = task;
  const { sandbox, fail_on_error, continue_on_fail } = { ...task, ...definedOnly(options) };
  return checkSettings("The task", {
    ...{ config, epochs, message_limit, token_limit, turn_limit, time_limit, cost_limit, description },
    ...{ sandbox, fail_on_error, continue_on_fail },
    metadata: { ...options.metadata, ...task.metadata },
    tags: [...(task.tags ?? []), ...(options.tags ?? [])],
  });
}

async function requestsFor(
  spec: ResolvedSpec,
  written: ResolvedTask,
  load: Load,
  willCall: boolean,
): Promise<TaskRequest[]> {
  const task = { ...written, model: written.model && (await withLoadedFactory(written.model, load)) };
  const { place } = task.origin;
  const modelRoles: Record<string, Model> = {};
  for (const [role, model] of Object.entries(task.model_roles ?? {})) {
    if (Array.isArray(model))
      throw new InputError(`Inquest's engine takes one model for the role "${role}", not a list.`);
    modelRoles[role] = madeModel(await withLoadedFactory(model, load), `Role ${role}:`, willCall);
  }
  const shared = {
    ...{ label: place, version: task.version, options: optionsOf(spec, task) },
    settings: { ...settingsOf(spec, task), modelRoles },
    solvers: await madeSteps(task.solver, solversNamed, load),
    scorers: await madeSteps(task.scorer, scorersNamed, load),
    modelFor(own: TaskSettings["model"]) {
      const chosen = modelFor(spec, task, typeof own === "object" ? modelOf(own) : own);
      if (chosen) return madeModel(chosen.model, "Its model:", willCall);
      throw new InputError('It has no model. Give it a "model", or set defaults.model.name or INSPECT_EVAL_MODEL.');
    },
  };
  const args = { ...task.args } as JsonObject;
  const sources = await sourcesOf(task, load);
  return sources.map((source) => ({
    ...shared,
    source,
    args: source.madeWith ? {} : args,
  }));
}

/** What the engine is to run for each of a spec's tasks. Each file is loaded once. */
export async function requestsOf(spec: ResolvedSpec, willCall: boolean): Promise<TaskRequest[]> {
  const modules = new Map<string, ReturnType<Load>>();
  const load: Load = (path) => {
    const module = modules.get(path) ?? loadModule(path);
    modules.set(path, module);
    return module;
  };
  const requests: TaskRequest[] = [];
  for (const task of spec.tasks) {
    refuseUnsupported(spec, task);
    const own = await requestsFor(spec, task, load, willCall).catch((error: unknown) => {
      throw new InputError(`${task.origin.place}  ${messageOf(error)}`, { cause: error });
    });
    requests.push(...own);
  }
  return requests;
}
