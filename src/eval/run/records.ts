import { messageOf, stackOf } from "../../core/errors.js";
import type { Event } from "../../core/event.js";
import type { ModelUsage } from "../../core/model-output.js";
import type { Score } from "../../core/score.js";
import type { LoggedError, LoggedSample } from "../../transcripts/inspect/write-shape.js";

/** What the solver made of a sample. */
export interface Solved
  extends Omit<
    LoggedSample,
    "id" | "epoch" | "input" | "target" | "choices" | "sandbox" | "files" | "setup" | "scores"
  > {
  /** The other models that it used, each with what that came to. See `currentUse`. */
  uses: Record<string, string>;
}

/** What one scorer made of that. With no score and no error, it is unscored. */
export interface Scored {
  score?: Score;
  error?: LoggedError;
  /** Its grader gave no grade. The sample is unscored, and the next run asks again. */
  ungraded?: boolean;
  /** It asked for the sandbox, which was gone, so the sample has to run again. */
  needs_sandbox?: boolean;
  events: Event[];
  model_usage: Record<string, ModelUsage>;
}

/** The outcome of running a sample. The scores are by the scorers' fingerprints. */
export interface SampleRecord {
  solved: Solved;
  scores: Record<string, Scored>;
}

export function loggedError(error: unknown): LoggedError {
  const traceback = stackOf(error) ?? messageOf(error);
  return { message: messageOf(error), traceback, traceback_ansi: traceback };
}

export const isFailed = ({ error, ungraded }: Scored): boolean => error !== undefined || ungraded === true;
