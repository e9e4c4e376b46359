import { InputError } from "../../core/errors.js";
import { definedOnly } from "../../core/json.js";
import { mapText } from "../spec/live.js";
import { MAX_TASKS } from "../spec/spec.js";
import { dependenciesOf } from "./merge.js";
import { withAbsolutePaths } from "./paths.js";
import type { ResolvedSpec, SettledSpec } from "./resolved.js";
import { resolveTask } from "./task.js";
import { templateFiller } from "./templates.js";

/** Applies templates and defaults to a spec that has its includes and overrides. `fallback` is INSPECT_EVAL_MODEL. */
export function settle(source: SettledSpec["source"], fallback: string | undefined): SettledSpec {
  const count = source.spec.tasks?.length ?? 0;
  if (count > MAX_TASKS) {
    throw new InputError(`The spec has ${count} tasks, and the most is ${MAX_TASKS.toLocaleString("en")}. Split it.`);
  }
  const filled = mapText(source.spec, templateFiller(source.spec, source.time));
  const { tasks = [], defaults, options, dependencies, ...rest } = filled;
  const warnings: string[] = [];
  const settled = definedOnly({
    ...definedOnly({ log_dir: rest.log_dir }),
    ...rest,
    dependencies: dependencies && dependenciesOf(dependencies),
    options: options ?? {},
    defaults: definedOnly({ config: defaults?.config, model: defaults?.model, model_prefix: defaults?.model_prefix }),
    tasks: tasks.map((task) => resolveTask(task, defaults ?? {}, (text) => warnings.push(text))),
    fallback_model: filled.env?.INSPECT_EVAL_MODEL || fallback || undefined,
  });
  return { ...withAbsolutePaths(settled, source.baseDir), warnings, source } as SettledSpec;
}

export function withLogDir(spec: SettledSpec): ResolvedSpec {
  const { log_dir } = spec;
  const label = spec.source.file ?? "The spec";
  if (!log_dir) throw new InputError(`${label}  Missing field "log_dir". Add it, or pass --log-dir.`);
  const [unfilled] = /\{(options|flow_metadata|env)\[[^{}]*\}/.exec(log_dir) ?? [];
  if (unfilled) throw new InputError(`${label}  log_dir uses ${unfilled}, which is not set. Set it.`);
  return { ...spec, log_dir };
}
