import { existsSync } from "node:fs";
import { join } from "node:path";
import { Journal } from "../../jobs/journal.js";
import { NO_USAGE, sumUsage, type Usage } from "../../models/usage.js";
import { Estimate } from "./estimate.js";
import type { PreparedTask } from "./prepare-task.js";
import { sampleCount } from "./report.js";
import { type Stage, stageOf, standings } from "./standing.js";
import { readStoredTask, type StoredTask, storedTasks, storeOf } from "./task-store.js";
import { variantsOf } from "./variants.js";

/** Counts are of samples in all epochs. */
export interface TaskSurvey {
  name: string;
  model: string;
  variant?: string;
  status: "complete" | "incomplete";
  log: string | null;
  samples: number;
  /** Those whose output is stored. Some may still be to score. */
  reused: number;
  to_score: number;
  to_run: number;
  /** Why the rest is not reused. */
  reasons: string[];
  estimate: Usage;
}

export interface Survey {
  log_dir: string;
  complete: boolean;
  tasks: TaskSurvey[];
  estimate: Usage;
  /** What the survey itself used, which is nothing. */
  usage: Usage;
}

/** How a task that has never run differs from the nearest one of its name and model that has. */
function novelty({ determinants }: PreparedTask, stored: readonly StoredTask[]): string {
  const differences = stored
    .filter((other) => other.determinants.name === determinants.name && other.determinants.model === determinants.model)
    .map((other) => Object.keys(determinants).filter((part) => other.determinants[part] !== determinants[part]));
  const [nearest] = differences.sort((a, b) => a.length - b.length);
  return nearest ? `differs from an earlier run in its ${nearest.join(", ")}` : "has not run here";
}

async function surveyTask(task: PreparedTask, logDir: string, others: readonly StoredTask[]): Promise<TaskSurvey> {
  const counts: Record<Stage | "changed", number> = {
    new: 0,
    changed: 0,
    errored: 0,
    unscored: 0,
    "scorer errored": 0,
    done: 0,
  };
  const estimate = new Estimate(task);
  const journal = await Journal.open(storeOf(logDir, task.key).journal, "read");
  try {
    for await (const standing of standings(task, journal)) {
      const stage = stageOf(standing);
      counts[stage === "new" && standing.isChanged ? "changed" : stage]++;
      estimate.add(standing);
    }
  } finally {
    journal.close();
  }
  const stored = readStoredTask(logDir, task.key);
  const log = stored?.logs.findLast((each) => each.task === task.id && existsSync(join(logDir, each.name)));
  const [samples, to_score] = [sampleCount(task), counts.unscored + counts["scorer errored"]];
  const said = Object.entries({
    "new, changed or not reached": counts.new,
    "rest on a model, scorer or sandbox that is gone": counts.changed,
    errored: counts.errored,
    "to score anew": counts.unscored,
    "whose scorer failed": counts["scorer errored"],
  });
  const reasons = stored
    ? said.flatMap(([why, count]) => (count > 0 ? `${count} ${why}` : []))
    : [novelty(task, others)];
  if (reasons.length === 0 && log?.status !== "success") reasons.push("only its log is to write");
  return {
    ...{ name: task.name, model: task.models.model.name, status: reasons.length === 0 ? "complete" : "incomplete" },
    ...{ log: log ? join(logDir, log.name) : null, samples, reused: counts.done + to_score, to_score },
    ...{ to_run: samples - counts.done - to_score, reasons, estimate: await estimate.usage() },
  };
}

/** What a log folder has of each task, and what the rest would cost. */
export async function surveyTasks(tasks: readonly PreparedTask[], logDir: string): Promise<Survey> {
  const [variants, stored] = [variantsOf(tasks), storedTasks(logDir)];
  const surveys: TaskSurvey[] = [];
  for (const [index, task] of tasks.entries())
    surveys.push({ ...(await surveyTask(task, logDir, stored)), variant: variants[index] });
  const estimate = surveys.reduce((sum, each) => sumUsage(sum, each.estimate), NO_USAGE);
  return {
    log_dir: logDir,
    complete: surveys.every(({ status }) => status === "complete"),
    tasks: surveys,
    estimate,
    usage: NO_USAGE,
  };
}
