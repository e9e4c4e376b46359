import type { Debate } from "../config/roster.js";

export const REVIEW_TASK = "Do your part of the review, and give your verdict.";

export const AUDIT_TASK = `The reviewers could not agree, and the review has been halted. Decide whether the wording of the \
claim is to blame. Tell the user how to reword or split it, or what guidance would let a new review succeed.`;

export function debateTask({ pair, purpose }: Debate, turn: number): string {
  return `This is turn ${turn + 1} of a debate between ${pair.join(" and ")}. Its purpose: ${purpose}
Answer the other side's latest point directly. Then give your verdict as it now stands, which replaces your earlier one.`;
}

export function mediationTask({ pair, purpose }: Debate): string {
  return `The debate between ${pair.join(" and ")} is over. Its purpose: ${purpose}\nSum it up for the next iteration.`;
}
