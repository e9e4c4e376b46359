import type { Event } from "../../core/event.js";
import { addUsage, type ModelUsage } from "../../core/model-output.js";
import type { LoggedSample } from "../../transcripts/inspect/write-shape.js";
import type { Scored, Solved } from "../run/records.js";
import { scorersSpan } from "../run/score-sample.js";
import { type Standing, stageOf } from "../run/standing.js";

export function addModelUsage(
  total: Record<string, ModelUsage>,
  more: Record<string, ModelUsage>,
): Record<string, ModelUsage> {
  for (const [model, usage] of Object.entries(more)) total[model] = addUsage(total[model], usage);
  return total;
}

function scoringEvents(solved: Solved, scored: readonly Scored[]): Event[] {
  const events = scored.flatMap((each) => each.events);
  const [first, last, id] = [events[0], events.at(-1), scorersSpan(solved)];
  if (!first || !last) return [];
  const at = ({ timestamp, working_start }: Event) => ({ id, span_id: id, timestamp, working_start });
  return [
    { event: "span_begin", uuid: `${id}-begin`, type: "scorers", name: "scorers", ...at(first) },
    ...events,
    { event: "span_end", uuid: `${id}-end`, ...at(last) },
  ];
}

/** A sample as its log has it, or undefined while it has not ended. One that errored has no scores. */
export function loggedSample(standing: Standing): LoggedSample | undefined {
  const { sample, epoch, sandbox, solved, scores } = standing;
  if (!solved || stageOf(standing) === "unscored") return undefined;
  const { id, input, target = "", choices, files, setup } = sample;
  const { uses, ...output } = solved;
  const scored = scores.flatMap((each) => each.scored ?? []);
  const error = solved.error ?? scored.find((each) => each.error)?.error;
  const values = scores.flatMap(({ scorer, scored }) =>
    scored?.score && !error ? [[scorer.key, scored.score] as const] : [],
  );
  return {
    ...{ id, epoch, input, target, choices, setup, files: files && Object.keys(files), ...output, error },
    sandbox: sandbox && { type: sandbox.type, config: typeof sandbox.config === "string" ? sandbox.config : null },
    scores: Object.fromEntries(values),
    events: [...solved.events, ...scoringEvents(solved, scored)],
    model_usage: scored.reduce((total, each) => addModelUsage(total, each.model_usage), { ...solved.model_usage }),
  };
}
