import { availableParallelism } from "node:os";

const STARTS_AT_ONCE = Math.max(2, availableParallelism());

async function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  let abort = (): void => {};
  const aborted = new Promise<never>((_, reject) => {
    abort = () => reject(signal.reason);
  });
  if (signal.aborted) abort();
  signal.addEventListener("abort", abort);
  return Promise.race([aborted, promise]).finally(() => signal.removeEventListener("abort", abort));
}

const starting = new Set<Promise<unknown>>();

/** A daemon that is asked for hundreds of containers at once times out on most. */
export async function inTurn<T>(signal: AbortSignal, start: () => Promise<T>): Promise<T> {
  while (starting.size >= STARTS_AT_ONCE) await unlessAborted(Promise.race(starting), signal);
  const started = start();
  const settled: Promise<unknown> = Promise.allSettled([started]).then(() => starting.delete(settled));
  starting.add(settled);
  return started;
}

const images = new Map<string, { ready: Promise<boolean>; settled: boolean }>();

/** Builds or pulls once for all samples, which also share a failure. If its sample gives up, another takes over. */
export async function prepareOnce(key: string, signal: AbortSignal, prepare: () => Promise<unknown>): Promise<void> {
  const attempt = async (): Promise<boolean> => {
    const [outcome] = await Promise.allSettled([prepare()]);
    const entry = images.get(key);
    if (entry) entry.settled = true;
    if (outcome.status === "fulfilled") return true;
    if (!signal.aborted) throw outcome.reason;
    images.delete(key);
    return false;
  };
  for (;;) {
    signal.throwIfAborted();
    const entry = images.get(key) ?? { ready: attempt(), settled: false };
    images.set(key, entry);
    if (await unlessAborted(entry.ready, signal)) return;
  }
}

/** For a new run, since the files that an image is built from may have changed. */
export function forgetImages(): void {
  for (const [key, { settled }] of images) if (settled) images.delete(key);
}
