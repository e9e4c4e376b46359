import { withoutCredentials } from "../../core/credentials.js";
import { canonicalJson } from "../../core/json.js";
import { describe } from "../../jobs/fingerprint.js";
import { samplingOf } from "../../models/config.js";
import { specOf } from "../../models/settings.js";
import { stepOf } from "../solver.js";
import type { PreparedTask } from "./prepare-task.js";

function settingsOf({ args, models, solver, scorers, limits, epochs }: PreparedTask): Record<string, unknown> {
  const { config = {}, base_url, args: modelArgs } = specOf(models.model);
  const steps = (stepOf(solver).members ?? []).map(stepOf);
  const roles = Object.entries(models.roles ?? {}).map(([role, { name }]) => [role, name]);
  const all = {
    ...Object.assign({}, ...[...scorers.map(({ info }) => info), ...steps].map(({ params }) => params)),
    ...{
      solver: steps.map(({ name }) => name).join("+"),
      scorer: scorers.map(({ key }) => key).join("+"),
      base_url,
      epochs,
    },
    ...{ ...Object.fromEntries(roles), ...limits, ...modelArgs, ...samplingOf(config), ...args },
  };
  return withoutCredentials(describe(all).data as never);
}

/** For each task, the settings in which it differs from others of its name and model, such as "temperature=0.5". */
export function variantsOf(tasks: readonly PreparedTask[]): (string | undefined)[] {
  const settings = tasks.map(settingsOf);
  const groups = new Map<string, Record<string, unknown>[]>();
  const groupOf = ({ name, models }: PreparedTask): string => `${name} ${models.model.name}`;
  tasks.forEach((task, index) => {
    const members = groups.get(groupOf(task)) ?? [];
    members.push(settings[index] ?? {});
    groups.set(groupOf(task), members);
  });
  const differing = new Map(
    [...groups].map(([group, members]) => {
      const names = [...new Set(members.flatMap(Object.keys))];
      return [
        group,
        names.filter((name) => new Set(members.map((each) => canonicalJson(each[name] ?? null))).size > 1),
      ];
    }),
  );
  return tasks.map((task, index) => {
    const own = (differing.get(groupOf(task)) ?? []).flatMap((name) => {
      const value = settings[index]?.[name];
      return value == null ? [] : `${name}=${typeof value === "string" ? value : JSON.stringify(value)}`;
    });
    return own.join(" ") || undefined;
  });
}
