import { setTimeout as sleep } from "node:timers/promises";
import { BUSY } from "../dish/locks.js";
import type { Run } from "../run.js";

const BUSY_RETRY_MS = 200;

/** Keeps up to `width` cells in hand until none is ready. One that another process holds is waited for. */
export async function schedule(
  run: Run,
  width: number,
  ready: () => string[],
  take: (id: string) => Promise<unknown>,
): Promise<void> {
  const running = new Map<string, Promise<void>>();
  const lastBusy = new Map<string, number>();
  const attempt = async (id: string): Promise<void> => {
    if ((await take(id)) !== BUSY) return;
    lastBusy.set(id, Date.now());
    await sleep(BUSY_RETRY_MS);
  };
  try {
    while (!run.stop) {
      const waiting = ready().filter((id) => !running.has(id));
      waiting.sort((a, b) => (lastBusy.get(a) ?? 0) - (lastBusy.get(b) ?? 0));
      for (const id of waiting.slice(0, width - running.size))
        running.set(
          id,
          attempt(id).finally(() => running.delete(id)),
        );
      if (running.size === 0) break;
      await Promise.race(running.values());
    }
    await Promise.all(running.values());
  } catch (error) {
    run.halt({ reason: "error", message: "The run failed." });
    await Promise.allSettled(running.values());
    throw error;
  }
}
