// A sweep of one task function with many arguments, whose spec both Inquest and Inspect Flow read.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { stringify } from "yaml";
import { rows, writeLines } from "./evals.mjs";
import { INQUEST } from "./measure.mjs";
import { pythonProgram } from "./peers.mjs";

const SAMPLES = 5;

const TASKS = {
  ts: `import { generate, jsonDataset, match, systemMessage, task } from "inquest/eval";

export const sums = task(({ round }: { round: number }) => ({
  dataset: jsonDataset("rows.jsonl"),
  solver: [systemMessage(\`This is round \${round}.\`), generate()],
  scorer: match(),
}));
`,
  py: `from inspect_ai import Task, task
from inspect_ai.dataset import json_dataset
from inspect_ai.scorer import match
from inspect_ai.solver import generate, system_message


@task
def sums(round: int) -> Task:
    return Task(
        dataset=json_dataset("rows.jsonl"),
        solver=[system_message(f"This is round {round}."), generate()],
        scorer=match(),
    )
`,
};

/** Writes the tasks in `language`, their dataset and the spec, and gives the spec's path. */
export function writeSweep(folder, language, size, model) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `tasks.${language}`), TASKS[language]);
  writeLines(join(folder, "rows.jsonl"), rows(SAMPLES));
  const tasks = Array.from({ length: size }, (_, round) => ({
    name: `./tasks.${language}@sums`,
    args: { round },
    model,
  }));
  const path = join(folder, "sweep.yaml");
  writeFileSync(path, stringify({ log_dir: "logs", defaults: { config: { temperature: 0.5 } }, tasks }));
  return path;
}

export const inquestFlow = (...words) => [...INQUEST, "flow", ...words];
export const inspectFlow = (...words) => [pythonProgram("flow"), ...words];

/** Inquest runs Python tasks on the Inspect that Flow uses. */
export const sameInspect = () => ({ VIRTUAL_ENV: dirname(dirname(pythonProgram("python"))) });
