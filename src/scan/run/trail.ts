import type { Journal } from "../../jobs/journal.js";
import type { Pair, PairRecord } from "../folder/pairs.js";
import { unitKey } from "../folder/plan.js";

/**
 * Lets the results be folded just behind a job that is still running, while this thread has little else to do. A
 * success is final, so its pair is passed on at once. Any other pair, and all after it, wait for the job's end.
 */
export class Trail {
  #isOver = false;
  #wake = (): void => {};

  constructor(private readonly journal: Journal) {}

  /** Call it after each outcome. */
  advance(): void {
    this.#wake();
  }

  /** Gives each of `pairs` as the job leaves it. It ends after the job, and fails if that does. */
  behind(job: Promise<unknown>, pairs: AsyncIterable<Pair>): AsyncGenerator<Pair> {
    const end = (): void => {
      this.#isOver = true;
      this.#wake();
    };
    job.then(end, end);
    return this.#follow(job, pairs);
  }

  async *#follow(job: Promise<unknown>, pairs: AsyncIterable<Pair>): AsyncGenerator<Pair> {
    for await (const pair of pairs) {
      const { entry, scanner, record } = pair;
      if (scanner.retired || record?.reports.every(({ result }) => result)) {
        yield pair;
        continue;
      }
      const key = unitKey(scanner, entry);
      while (!this.#isOver && !this.journal.succeeded(key))
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      if (this.#isOver) await job;
      yield { entry, scanner, record: this.journal.outcome<PairRecord>(key)?.data };
    }
    await job;
  }
}
