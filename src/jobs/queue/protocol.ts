import type { Stop } from "../../models/ledger.js";
import type { UnitRecord } from "../../models/usage.js";
import type { Task } from "../task.js";
import type { Permit, Report, ThreadData } from "../thread-protocol.js";

/** A worker of any version must be able to refuse, so `Announcement.version`, "hello" and "refused" never change. */
export const PROTOCOL = 1;
/** Beats of silence after which the other side is taken for dead. */
export const PATIENCE_BEATS = 10;

/** What a run tells every worker about itself. It holds no key. */
export interface Announcement extends ThreadData {
  version: string;
  protocol: number;
  /** For messages, such as "the scan scan_id=...". */
  label: string;
  beatMs: number;
}

/** `id` numbers a worker's claims. */
export type FromWorker =
  | { type: "hello"; name: string }
  | { type: "ready" }
  | { type: "refused"; reason: string }
  | { type: "claim"; id: number; ticket: string; isAlone: boolean }
  | (Report & { id: number })
  | { type: "done"; id: number }
  | { type: "crashed"; id: number; message: string }
  | { type: "bye" };

export type Answer =
  /** `store` names where its replies are kept until the run has them. */
  | { type: "grant"; id: number; store: string; task: Task<unknown> }
  /** The task is done, or no longer wanted. */
  | { type: "skip"; id: number }
  /** The task may be what kills workers. Claim it again with nothing else running. */
  | { type: "alone"; id: number };

/** A claim's earlier replies go ahead of its grant one by one, since together they may be too long for a string. */
export type ToWorker =
  /** To take no more tasks, since a model fails on this worker alone; and to take them again, since it fails on all. */
  | { type: "rest" }
  | { type: "resume" }
  | Answer
  | { type: "replay"; id: number; key: string; reply: UnitRecord }
  | (Permit & { id: number });

export const RUN_GONE: Stop = { reason: "interrupted", message: "The run has ended." };

export const QUEUE_NAME = "units";
/** `connect` has checked the server. BullMQ would print its own findings, once for each connection. */
export const UNCHECKED = { skipVersionCheck: true };

/** All that Inquest puts in Redis. Only `replies` outlives a run. */
export const KEYS = {
  runs: "inquest:runs",
  prefix: (run: string): string => `inquest:run:${run}`,
  announcement: (run: string): string => `${KEYS.prefix(run)}:announcement`,
  inbox: (run: string): string => `${KEYS.prefix(run)}:inbox`,
  outbox: (run: string, link: string): string => `${KEYS.prefix(run)}:to:${link}`,
  replies: (store: string): string => `inquest:replies:${store}`,
};
