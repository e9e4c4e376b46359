export const STATUSES = [
  "NEW",
  "RESEARCH",
  "RED_TEAM",
  "EVALUATE",
  "VALIDATED",
  "DISPROVEN",
  "NEEDS_EXPERIMENT",
  "DEFER_OPEN",
  "DEFER_CLOSED",
  "STALLED",
] as const;
export type Status = (typeof STATUSES)[number];

const IN_PROGRESS: readonly Status[] = ["NEW", "RESEARCH", "RED_TEAM", "EVALUATE"];

/** Whether a cell has an outcome, be it a decision or the lack of one. */
export const isSettled = (status: Status): boolean => !IN_PROGRESS.includes(status);
export const isDecided = (status: string): boolean => status === "VALIDATED" || status === "DISPROVEN";

/** Where a review may go from each state. The way back to `queued` is to reopen the cell, which starts a new cycle. */
const NEXT = {
  queued: ["socratic_active", "deferred_open"],
  socratic_active: ["research_active"],
  research_active: ["critique_active"],
  critique_active: ["mediating"],
  mediating: ["research_active", "converged", "stalled", "needs_human", "deferred_open", "deferred_closed"],
  converged: ["red_team_active"],
  red_team_active: ["evaluating"],
  evaluating: ["done", "deferred_open"],
  stalled: ["needs_human", "deferred_open"],
  needs_human: [],
  done: [],
  deferred_open: [],
  deferred_closed: [],
  sync_conflict: [],
} as const;
export type QueueState = keyof typeof NEXT;

export const QUEUE_STATES = Object.keys(NEXT) as QueueState[];

export function canMove(from: QueueState, to: QueueState): boolean {
  return NEXT[from].some((state) => state === to);
}

/** The queue state in which a cell of each status rests. */
export function restingState(status: Status): QueueState {
  if (isDecided(status)) return "done";
  if (status === "DEFER_OPEN") return "deferred_open";
  if (status === "DEFER_CLOSED") return "deferred_closed";
  return isSettled(status) ? "needs_human" : "queued";
}
