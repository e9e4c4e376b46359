import { setMaxListeners } from "node:events";
import { isS3 } from "../location.js";
import { isLocked, withLock } from "../lock.js";
import { isHeldHere } from "./lease.js";
import { isMirrored, mirrorOf, withLocations } from "./paths.js";
import { encloses, pull, type Wanted } from "./pull.js";
import { failureListeners } from "./with-hold.js";

export interface Access {
  /** The files that are read with no `await`, and so must be on disk. Without it, nothing is listed or fetched. */
  wanted?: Wanted;
  signal?: AbortSignal;
  onlyReads?: boolean;
}

/** An error that speaks of locations, and never of their mirrors. */
function located<T>(error: T): T {
  if (error instanceof Error && withLocations(error.message) !== error.message) {
    error.message = withLocations(error.message);
    error.stack = withLocations(error.stack);
  }
  return error;
}

/** A local folder from which a location can be read: itself, or for `s3://` its mirror, brought up to date. */
export async function readableFolder(location: string, wanted: Wanted): Promise<string> {
  if (!isS3(location)) return location;
  await pull(mirrorOf(location), wanted);
  return mirrorOf(location);
}

/** A run that was killed once its work was done may have left that unsent, and no later one has cause to take the lock. */
export async function sendLeftOver(folder: string): Promise<void> {
  if (isMirrored(folder) && (await isHeldHere(folder)) && !isLocked(folder)) await withLock(folder, async () => {});
}

/**
 * Runs `work` on a local folder that stands for `location`. For `s3://` that is its mirror, from which `replaceFile`
 * and whatever is done `withLock` reach S3. The signal then also fires if S3 cannot be kept up with the work.
 */
export async function inFolder<T>(
  location: string,
  { wanted, signal, onlyReads }: Access,
  work: (folder: string, signal?: AbortSignal) => Promise<T>,
): Promise<T> {
  if (!isS3(location)) return work(location, signal);
  const folder = mirrorOf(location);
  const failure = new AbortController();
  const either = AbortSignal.any([failure.signal, ...(signal ? [signal] : [])]);
  setMaxListeners(0, either);
  const listener = (failed: string, error: unknown): void => {
    if (failed === folder || encloses(folder, failed)) failure.abort(error);
  };
  failureListeners.add(listener);
  try {
    const held = wanted ? await pull(folder, wanted) : [];
    const result = await work(folder, either);
    failure.signal.throwIfAborted();
    for (const each of onlyReads ? [] : held) await sendLeftOver(each);
    return withLocations(result);
  } catch (error) {
    throw located(error);
  } finally {
    failureListeners.delete(listener);
  }
}
