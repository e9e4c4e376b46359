import type { TaskSurvey } from "../../eval/run/survey.js";
import { NO_USAGE, sumUsage, type Usage } from "../../models/usage.js";
import { relatedFolders } from "./folder.js";
import { factsOf } from "./permits.js";
import type { PythonTask } from "./task.js";

const REPLY_TOKENS = 300;

/** Takes the samples that are left to be like those that are done. With none done, each is one call and a short reply. */
async function estimateOf(task: PythonTask, left: number): Promise<Usage> {
  const { done, calls, tokens } = task.standing;
  const reply = Math.min(task.model.config.max_tokens ?? Infinity, REPLY_TOKENS);
  const guess = { [task.lane.model]: { total: task.prompt_characters / 4 / task.samples + reply, output: reply } };
  const [used, samples] = done > 0 ? [tokens, done] : [guess, 1];
  let estimate = { ...NO_USAGE, calls: Math.round(left * (done > 0 ? calls / done : 1)) };
  for (const [model, { total, output }] of left > 0 ? Object.entries(used) : []) {
    const [input_tokens, output_tokens] = [Math.round((total - output) / samples), Math.round(output / samples)];
    const facts = await factsOf(task, model);
    const cost = facts.cost({ input_tokens, output_tokens, total_tokens: input_tokens + output_tokens });
    const counts = { input_tokens: input_tokens * left, output_tokens: output_tokens * left };
    estimate = sumUsage(estimate, { ...NO_USAGE, ...counts, cost_usd: cost === undefined ? null : cost * left });
  }
  return estimate;
}

function reasonsOf(task: PythonTask, logDir: string, left: number): string[] {
  const { standing, determinants } = task;
  if (standing.complete) return [];
  if (!standing.log) {
    const [nearest] = relatedFolders(logDir, [task])
      .map((other) => Object.keys(determinants).filter((part) => other.determinants[part] !== determinants[part]))
      .sort((a, b) => a.length - b.length);
    return [nearest?.length ? `differs from an earlier run in its ${nearest.join(", ")}` : "has not run here"];
  }
  const counts = Object.entries({ "new or not reached": left - standing.errors, errored: standing.errors });
  const reasons = counts.flatMap(([why, count]) => (count > 0 ? `${count} ${why}` : []));
  return reasons.length > 0 ? reasons : ["only its log is to write"];
}

export async function surveyPython(task: PythonTask, logDir: string): Promise<TaskSurvey> {
  const { name, lane, variant, samples, standing } = task;
  const reused = Math.min(standing.done, samples);
  return {
    ...{ name, model: lane.model, status: standing.complete ? "complete" : "incomplete", log: standing.log },
    ...{ samples, reused, to_score: 0, to_run: samples - reused, reasons: reasonsOf(task, logDir, samples - reused) },
    ...{ estimate: await estimateOf(task, samples - reused), variant },
  };
}
