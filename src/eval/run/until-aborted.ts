import { onAbort } from "../../core/on-abort.js";

/** Settles as `work` does, or fails once `signal` fires. Users' code cannot be made to stop, only left behind. */
export function untilAborted<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const stopListening = onAbort(signal, () => reject(signal.reason));
    work().then(resolve, reject).finally(stopListening);
  });
}
