import { AsyncLocalStorage } from "node:async_hooks";
import { addUsage, type ModelOutput, type ModelUsage } from "../core/model-output.js";
import type { ModelRequest } from "./backend.js";
import type { ReplyCache } from "./cache.js";
import type { GenerateConfig } from "./config.js";
import type { Ledger } from "./ledger.js";
import { MemoryLedger } from "./memory-ledger.js";
import type { Model } from "./model.js";
import type { Price } from "./prices.js";
import type { UnitCalls } from "./unit-calls.js";
import type { CallRecord, Usage } from "./usage.js";

/** The models of a run, and how it calls them. */
export interface ModelContext {
  model?: Model;
  roles?: Readonly<Record<string, Model>>;
  /** Under each model's own settings. */
  config?: GenerateConfig;
  /** By model name. */
  prices?: Readonly<Record<string, Price>>;
  cache?: ReplyCache;
}

/** What the calls behind one result came to. */
export class CallTally {
  readonly usage: Record<string, ModelUsage> = {};
  cost: number | null = 0;
  /** Cache entries that no caller vouched for, which go if the code that read them fails. */
  readonly unvetted: string[] = [];

  add({ model, output, cached, cost }: CallRecord): void {
    if (cached) return;
    if (output.usage) this.usage[model] = addUsage(this.usage[model], output.usage);
    this.cost = this.cost === null || cost === undefined ? null : this.cost + cost;
  }
}

/** A unit's own time limit, which waiting for a model's provider does not use up. */
export interface Clock {
  pause(): void;
  resume(refundMs?: number): void;
}

/** One call, as it is about to be made. */
export interface WatchedCall extends ModelRequest {
  model: Model;
}

/** Everything that a call takes from the run around it, so that users' code need pass nothing along. */
export interface CallScope extends ModelContext {
  ledger: Ledger;
  /** Abandons the calls in flight. */
  signal?: AbortSignal;
  unit?: UnitCalls;
  tally?: CallTally;
  clock?: Clock;
  /** In a dry run, this is told what each call would come to, and no call is made. */
  onEstimate?: (estimate: Usage) => void;
  /** Stands around each call, to record it or to refuse it. */
  watcher?: (call: WatchedCall, make: () => Promise<ModelOutput>) => Promise<ModelOutput>;
  /** Told of each role that is asked for, whether or not the run has a model for it. */
  onRole?: (role: string) => void;
}

const storage = new AsyncLocalStorage<CallScope>();
const OUTSIDE_ANY_RUN: CallScope = { ledger: new MemoryLedger({ onWarning: (text) => process.emitWarning(text) }) };

export function currentScope(): CallScope {
  return storage.getStore() ?? OUTSIDE_ANY_RUN;
}

export function withScope<T>(changes: Partial<CallScope>, work: () => T): T {
  return storage.run({ ...currentScope(), ...changes }, work);
}

/** Counts the calls of `work` in `tally`. If it fails, the replies that it could not use leave the cache. */
export async function tallied<T>(tally: CallTally, work: () => T | Promise<T>): Promise<T> {
  try {
    return await withScope({ tally }, work);
  } catch (error) {
    const { cache, unit } = currentScope();
    if (!unit?.stop) for (const key of tally.unvetted) cache?.delete(key);
    throw error;
  }
}
