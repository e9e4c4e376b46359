import { stringify } from "yaml";
import { definedOnly, isRecord } from "../../core/json.js";
import { modelFor } from "../resolve/model.js";
import type { ResolvedTask, SettledSpec } from "../resolve/resolved.js";
import { liveName, mapLeaves } from "../spec/live.js";
import type { FlowSpec } from "../spec/spec.js";
import type { FlowTask } from "../spec/task.js";
import { withoutSecrets } from "./secrets.js";

/** A spec as plain data, with `<code: NAME>` for each live value. */
export function withoutCode<T>(spec: T): T {
  return mapLeaves(spec, (leaf) => {
    if (typeof leaf === "bigint" || typeof leaf === "symbol") return `<code: ${typeof leaf}>`;
    if (typeof leaf !== "function" && !isRecord(leaf)) return leaf;
    return `<code: ${liveName(leaf) ?? typeof leaf}>`;
  });
}

/** A spec that is fit to print. */
export const shownSpec = (spec: FlowSpec): FlowSpec => withoutSecrets(withoutCode(spec));

function withoutEmpty<T extends object>(record: T): T {
  const isEmpty = (value: unknown): boolean => isRecord(value) && Object.keys(value).length === 0;
  return Object.fromEntries(Object.entries(record).filter(([key, value]) => key === "factory" || !isEmpty(value))) as T;
}

/** A resolved task as a spec would give it. */
function writtenTask({ origin, ...task }: ResolvedTask): FlowTask {
  const [agent, ...others] = task.solver ?? [];
  // Inspect Flow reads an agent only when it stands alone.
  const solver = agent && "type" in agent && others.length === 0 ? agent : task.solver;
  return withoutEmpty(definedOnly({ ...task, solver, config: task.model ? undefined : task.config }));
}

/** A resolved spec in the form of a written one. It keeps the defaults only while a task's own model may need them. */
export function writtenSpec({ source, warnings, fallback_model, defaults, tasks, ...spec }: SettledSpec): FlowSpec {
  const isOpen = tasks.some((task) => !task.model);
  return withoutEmpty({ ...spec, defaults: isOpen ? defaults : {}, tasks: tasks.map(writtenTask) });
}

/** What `flow config --resolve` prints. It loads no task, so INSPECT_EVAL_MODEL is shown with a mark. */
export function shownResolved(spec: SettledSpec): FlowSpec {
  const { config, model: modelDefaults } = spec.defaults;
  const tasks = spec.tasks.map((task): ResolvedTask => {
    const { model, from } = modelFor(spec, task) ?? {};
    if (!model) return { ...task, config: definedOnly({ ...config, ...modelDefaults?.config, ...task.config }) };
    if (from === "spec") return task;
    return { ...task, extra_args: undefined, model: { ...model, flow_metadata: { ...model.flow_metadata, from } } };
  });
  return shownSpec(writtenSpec({ ...spec, tasks }));
}

/** YAML that Python, whose parser takes `no` for false, reads the same way. */
export function yamlOf(value: unknown): string {
  return stringify(value, { compat: "yaml-1.1", aliasDuplicateObjects: false, lineWidth: 0 });
}
