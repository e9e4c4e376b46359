import { InputError } from "../../core/errors.js";
import type { Scorer } from "../scorer.js";
import { labelOf, labelsFor, pickedIn } from "../solvers/choice-labels.js";
import { ORDER, PICKED } from "../solvers/multiple-choice.js";
import { checkOptions } from "../solvers/options.js";
import type { TaskState } from "../state.js";
import { grade, replyScorer } from "./reply-scorer.js";

function rightPositions({ sampleId }: TaskState, targets: readonly string[], labels: readonly string[]): number[] {
  const named: string[] =
    targets
      .join(" ")
      .toUpperCase()
      .match(/\d+|[^\s,]/gu) ?? [];
  if (labels.length === 0) throw new InputError(`choice(): sample ${sampleId} needs "choices".`);
  if (named.length === 0 || !named.every((label) => labels.includes(label))) {
    throw new InputError(
      `choice(): the target of sample ${sampleId} is "${targets.join(", ")}". Give letters of its choices: ${labels.join(", ")}.`,
    );
  }
  return labels.flatMap((label, index) => (named.includes(label) ? index : []));
}

/** Right when the model picked exactly the choices whose letters are the target. */
export function choice(options: Record<string, never> = {}): Scorer {
  checkOptions("choice()", options, {});
  return replyScorer({ name: "choice" }, (reply, targets, state) => {
    const labels = labelsFor(state.choices);
    const right = rightPositions(state, targets, labels);
    const { [PICKED]: noted, [ORDER]: order } = state.store;
    const picked = Array.isArray(noted) ? noted.map(Number) : pickedIn(reply, labels, right.length > 1);
    const shown = Array.isArray(order) ? order.map((position) => labelOf(Number(position))).join(", ") : undefined;
    const explanation = shown ? `The choices were shown in the order ${shown}, lettered anew.\n\n${reply}` : reply;
    const answer = picked.map(labelOf).join(", ");
    if (picked.length > 0) return { value: grade(picked.join() === right.join()), answer, explanation };
    return { value: reply.trim() ? "I" : "N", answer, explanation, reason: "invalid_response_format" };
  });
}
