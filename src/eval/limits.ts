import { CallsCancelled } from "../models/ledger.js";

/** Of one sample. A sample that reaches one ends there, and is scored as it stands. */
export interface Limits {
  messageLimit?: number;
  tokenLimit?: number;
  /** Model calls. */
  turnLimit?: number;
  /** Seconds. */
  timeLimit?: number;
  /** US dollars. */
  costLimit?: number;
}

export const LIMIT_NAMES = ["messageLimit", "tokenLimit", "turnLimit", "timeLimit", "costLimit"] as const;

export class LimitReached extends CallsCancelled {
  override readonly name = "LimitReached";

  constructor(
    readonly type: "message" | "token" | "turn" | "time" | "cost" | "context",
    readonly limit: number,
    message = `The sample reached its ${type} limit of ${limit}.`,
  ) {
    super(message);
  }
}
