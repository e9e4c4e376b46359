import type { Attempt, Lane, Stop } from "../models/ledger.js";
import type { UnitRecord } from "../models/usage.js";
import type { Task } from "./task.js";

/** An export of a module that, given `args`, resolves to a `Performer`. */
export interface Program {
  /** A file URL. */
  module: string;
  export: string;
  args: unknown;
}

export interface ThreadData {
  program: Program;
  needsPrices: boolean;
}

export type ToThread =
  { type: "task"; id: number; task: Task<unknown> } | { type: "permit"; id: number; stop?: Stop } | { type: "abort" };

/** All go over one port, in order: a reply is in the journal before its permit is free, or its outcome written. */
export type FromThread =
  | { type: "acquire"; id: number; lane: Lane }
  | { type: "release"; lane: Lane; attempt: Attempt }
  | { type: "warn"; message: string }
  | { type: "reply"; key: string; reply: UnitRecord }
  | { type: "outcome"; key: string; ok: boolean; json: string }
  | { type: "stopped"; stop: Stop }
  | { type: "done"; id: number };
