import { currentScope } from "../../models/scope.js";
import type { LoggedError } from "../../transcripts/inspect/write-shape.js";

/** Tries again at once while the outcome has an error. Gives the last outcome, and the errors before it. */
export async function withRetries<T>(
  retries: number,
  attempt: () => Promise<T>,
  errorOf: (outcome: T) => LoggedError | undefined,
): Promise<[outcome: T, earlier: LoggedError[]]> {
  const { unit, signal } = currentScope();
  for (const earlier: LoggedError[] = []; ; ) {
    const outcome = await attempt();
    const error = errorOf(outcome);
    if (!error || earlier.length >= retries || unit?.stop || signal?.aborted) return [outcome, earlier];
    earlier.push(error);
  }
}
