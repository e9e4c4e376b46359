import { createHash } from "node:crypto";
import { join } from "node:path";
import { inquestFlow, inspectFlow, writeSweep } from "../sweep.mjs";
import { ratio } from "../targets.mjs";

/** Flow leaves a task's settings on the task, and Inquest puts them on its model. */
function result(_input, _home, { stdout }) {
  const tasks = JSON.parse(stdout).tasks.map(({ name, args, model, config }) => [
    name.replace(/.*\//, ""),
    args,
    model.name ?? model,
    { ...model.config, ...config },
  ]);
  const digest = createHash("sha256").update(JSON.stringify(tasks)).digest("hex").slice(0, 8);
  return { outcome: `${tasks.length} tasks (${digest})` };
}

// Both read the same file. Flow always applies the defaults, which Inquest does with --resolve.
export default {
  runs: 7,
  input: ({ scale, folder }) => writeSweep(join(folder, "sweep"), "py", scale(200), "openai/gpt-5-mini"),
  programs: {
    Inquest: { start: (spec) => ({ command: inquestFlow("config", spec, "--resolve", "--json") }), result },
    Flow: { start: (spec) => ({ command: inspectFlow("config", spec, "--json") }), result },
  },
  targets: (figures) => [ratio(figures, "seconds", "Flow", "Inquest", { least: 5 })],
};
