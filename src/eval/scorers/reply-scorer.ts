import { definedOnly } from "../../core/json.js";
import { accuracy, type Metric, stderr } from "../../core/metrics.js";
import type { Score } from "../../core/score.js";
import { builtInScorer, type Scorer } from "../scorer.js";
import { snakeKeys } from "../solvers/options.js";
import type { TaskState } from "../state.js";

export const grade = (isRight: boolean): string => (isRight ? "C" : "I");

/** A scorer that compares the reply with the targets, and calls no model. */
export function replyScorer(
  { name, options = {}, metric = accuracy() }: { name: string; options?: object; metric?: Metric },
  compare: (reply: string, targets: readonly string[], state: TaskState) => Score,
): Scorer {
  return builtInScorer({ name, params: snakeKeys(options), metrics: [metric, stderr()] }, (state, target) => {
    // Every reply ends with, and includes, an empty target.
    const targets = target.filter((each) => each.trim() !== "");
    if (targets.length === 0)
      return { value: null, reason: "scoring_failed", explanation: "The sample has no target." };
    const reply = state.output.completion;
    const { value, ...rest } = compare(reply, targets, state);
    return { value, ...definedOnly({ ...rest, reason: reply.trim() ? rest.reason : "no_response" }) };
  });
}
