import { messageOf } from "../../core/errors.js";
import { StorageError } from "../faults.js";
import { Hold } from "./hold.js";
import { LEASE_SECONDS, Lease, LeaseLost } from "./lease.js";
import { encloses, type Wanted } from "./pull.js";

const SEND_EVERY_MS = 2000;

const holds = new Set<Hold>();
/** Told when a folder can no longer be kept up in S3, so that its run stops paying for work. */
export const failureListeners = new Set<(folder: string, error: unknown) => void>();

export const holdOver = (path: string): Hold | undefined => [...holds].findLast(({ folder }) => encloses(folder, path));

/** Does `step` every few seconds until the returned function is called. An outage is borne as long as a lease lasts. */
function repeat(step: () => Promise<void>, onFailure: (error: unknown) => void): () => Promise<unknown> {
  let running: Promise<unknown> | undefined;
  let failingSince: number | undefined;
  const attempt = async (): Promise<void> => {
    const started = Date.now();
    try {
      await step();
      failingSince = undefined;
    } catch (error) {
      failingSince ??= started;
      if (error instanceof LeaseLost || Date.now() - failingSince > LEASE_SECONDS * 1000) onFailure(error);
    }
    running = undefined;
  };
  const timer = setInterval(() => {
    running ??= attempt();
  }, SEND_EVERY_MS).unref();
  return async () => {
    clearInterval(timer);
    await running;
  };
}

function keptHere(error: unknown): unknown {
  if (!(error instanceof StorageError) || error instanceof LeaseLost || error.message.includes("\n")) return error;
  const advice = "What is not yet in S3 is kept on this machine. Resume the run here to send it.";
  return new StorageError(`${messageOf(error)}\n${advice}`, { cause: error });
}

/** Runs `work` as the only writer of a folder in S3. The caller has the local lock of its mirror. */
export async function withHold<T>(folder: string, wanted: Wanted, work: () => Promise<T>): Promise<T> {
  const hold = new Hold(folder, await Lease.take(folder));
  const onFailure = (error: unknown): void => {
    for (const listener of failureListeners) listener(folder, keptHere(error));
  };
  // Renewal has a timer of its own, so that a long transfer does not hold it up.
  const stopRenewing = repeat(() => hold.lease.confirm(), onFailure);
  try {
    await hold.start(wanted);
    holds.add(hold);
    const stopSending = repeat(() => hold.send(), onFailure);
    const [outcome] = await Promise.allSettled([Promise.resolve().then(work)]);
    await stopSending();
    const [sent] = await Promise.allSettled([hold.finish()]);
    if (sent.status === "rejected") throw keptHere(sent.reason);
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  } finally {
    holds.delete(hold);
    await stopRenewing();
  }
}
