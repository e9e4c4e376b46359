import type { Clock } from "../../models/scope.js";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Counts down a sample's time, less what it spends queueing, backing off and on attempts that fail. */
export class WorkClock implements Clock {
  #left: number;
  #since = 0;
  #pauses = 1;
  #timer?: NodeJS.Timeout;

  constructor(
    seconds: number,
    private readonly onEnd: () => void,
  ) {
    this.#left = 1000 * seconds;
    this.resume();
  }

  pause(): void {
    if (this.#pauses++ > 0) return;
    clearTimeout(this.#timer);
    this.#left -= performance.now() - this.#since;
  }

  resume(refundMs = 0): void {
    this.#left += refundMs;
    if (--this.#pauses > 0) return;
    this.#since = performance.now();
    this.#timer = setTimeout(this.onEnd, Math.min(Math.max(0, this.#left), LONGEST_TIMER_MS));
  }
}
