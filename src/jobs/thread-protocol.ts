import type { Attempt, Lane, Stop } from "../models/ledger.js";
import type { UnitRecord } from "../models/usage.js";
import type { Task } from "./task.js";

/** Well under what a thread has in flight, so that it has work while one batch comes back and the next sets out. */
export const TASKS_A_POST = 4;

/** An export of a module that, given `args`, resolves to a `Performer`. */
export interface Program {
  /** A file URL, or a path from Inquest's own root. */
  module: string;
  export: string;
  args: unknown;
}

export interface ThreadData {
  program: Program;
  needsPrices: boolean;
}

export type Permit = { type: "permit"; permit: number; stop?: Stop };

export type ToThread = { type: "task"; id: number; task: Task<unknown> } | Permit | { type: "abort" };

/** What a task tells its run. All go one way, in order: a reply is in the journal before its permit is free. */
export type Report =
  | { type: "acquire"; permit: number; lane: Lane }
  | { type: "release"; lane: Lane; attempt: Attempt }
  | { type: "warn"; message: string }
  | { type: "reply"; key: string; reply: UnitRecord }
  | { type: "outcome"; key: string; ok: boolean; json: string }
  | { type: "stopped"; stop: Stop };

export type FromThread = { type: "ready" } | { type: "done"; id: number } | (Report & { id: number });
