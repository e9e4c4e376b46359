import { type Stop, Stopped } from "./ledger.js";
import type { CallRecord } from "./usage.js";

/** The calls of one unit of work: those of an earlier, cut-off try to replay, and new ones to record. */
export class UnitCalls {
  readonly #earlier: Map<string, CallRecord>;
  readonly #counts = new Map<string, number>();
  readonly #pending = new Set<Promise<unknown>>();
  /** Set when a call met a stop. The unit then has no outcome, even if its code caught the error and went on. */
  stop?: Stop;

  constructor(
    earlier: readonly CallRecord[],
    readonly record: (call: CallRecord) => void,
  ) {
    this.#earlier = new Map(earlier.map((call) => [`${call.request}:${call.ordinal}`, call]));
  }

  /** Numbers a request among those like it, and finds the reply that it had before. */
  begin(request: string): { ordinal: number; earlier?: CallRecord } {
    const ordinal = this.#counts.get(request) ?? 0;
    this.#counts.set(request, ordinal + 1);
    return { ordinal, earlier: this.#earlier.get(`${request}:${ordinal}`) };
  }

  async watch<T>(call: Promise<T>): Promise<T> {
    this.#pending.add(call);
    try {
      return await call;
    } catch (error) {
      if (error instanceof Stopped) this.stop ??= error.stop;
      throw error;
    } finally {
      this.#pending.delete(call);
    }
  }

  /** Waits for the calls that the unit's code started and walked away from. They are paid for all the same. */
  async settled(): Promise<void> {
    while (this.#pending.size > 0) await Promise.allSettled(this.#pending);
  }
}
