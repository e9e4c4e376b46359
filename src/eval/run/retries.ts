import { setTimeout as sleep } from "node:timers/promises";
import { currentScope } from "../../models/scope.js";
import type { LoggedError } from "../../transcripts/inspect/write-shape.js";
import type { TaskOptions } from "./request.js";

const LONGEST_WAIT_SECONDS = 3600;

/** Tries again while the outcome has an error. Gives the last outcome, and the errors before it. */
export async function withRetries<T>(
  { retryOnError = 0, retryWait = 0 }: TaskOptions,
  attempt: () => Promise<T>,
  errorOf: (outcome: T) => LoggedError | undefined,
): Promise<[outcome: T, earlier: LoggedError[]]> {
  const { unit, signal } = currentScope();
  for (const earlier: LoggedError[] = []; ; ) {
    const outcome = await attempt();
    const error = errorOf(outcome);
    if (!error || earlier.length >= retryOnError || unit?.stop) return [outcome, earlier];
    const seconds = Math.min(retryWait * 2 ** earlier.length, LONGEST_WAIT_SECONDS);
    if (seconds > 0) await sleep(1000 * seconds, undefined, { signal }).catch(() => {});
    if (signal?.aborted) return [outcome, earlier];
    earlier.push(error);
  }
}
