import { canonicalJson } from "../../core/json.js";
import { publicUrl } from "../../models/settings.js";
import { withoutSecrets } from "../record/secrets.js";
import { settingsOf } from "./folder.js";
import type { PythonTask } from "./task.js";

function traitsOf({ entry, model, lane, roles, args }: PythonTask): Record<string, unknown> {
  const { config, model_args } = settingsOf(model);
  const { solver = [], scorer = [], fields, options } = entry;
  const names = (steps: typeof solver): string => steps.map(({ name }) => name?.replace(/.*@/, "")).join("+");
  return withoutSecrets({
    ...Object.assign({}, ...[...solver, ...scorer].map((step) => step.args)),
    ...Object.fromEntries(Object.entries(roles).map(([role, lanes]) => [role, lanes.map((each) => each.model).join()])),
    ...{
      solver: names(solver),
      scorer: names(scorer),
      base_url: publicUrl(lane.endpoint),
      sample_id: options.sample_id,
    },
    ...{ ...fields, ...model_args, ...config, ...args },
  });
}

/** Gives each task the settings in which it differs from others of its name and model. */
export function withVariants(tasks: readonly PythonTask[]): PythonTask[] {
  const described = tasks.map((task) => ({ task, group: `${task.name} ${task.lane.model}`, traits: traitsOf(task) }));
  return described.map(({ task, group, traits }) => {
    const others = described.filter((other) => other.group === group);
    const own = Object.entries(traits)
      .filter(
        ([name, value]) =>
          value != null &&
          value !== "" &&
          others.some((other) => canonicalJson(other.traits[name]) !== canonicalJson(value)),
      )
      .map(([name, value]) => `${name}=${typeof value === "string" ? value : JSON.stringify(value)}`);
    return { ...task, variant: own.join(" ") || undefined };
  });
}
