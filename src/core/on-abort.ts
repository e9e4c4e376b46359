/**
 * Calls `listener` when `signal` fires, until the returned function is called. Node's removed listeners go on pointing
 * at later ones, which on a whole run's signal would keep all that each finished unit held until a full collection.
 */
export function onAbort(signal: AbortSignal | undefined, listener: (() => void) | undefined): () => void {
  const relay = (): void => listener?.();
  signal?.addEventListener("abort", relay);
  return () => {
    signal?.removeEventListener("abort", relay);
    listener = undefined;
  };
}
