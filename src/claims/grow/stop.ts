import { join } from "node:path";
import { randomId } from "../../core/hash.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { readJsonFile } from "../../storage/versioned.js";
import { writeJson } from "../../storage/write.js";
import { openDish } from "../dish/derived.js";
import type { DishOptions } from "../dish/dish.js";
import { DISH_VERSION } from "../dish/event-file.js";
import { BUSY, unlessBusy } from "../dish/locks.js";
import { isSettled } from "../dish/states.js";
import type { Run } from "../run.js";

const POLL_MS = 100;

function requestIn(dish: string): { id?: string; force?: boolean } {
  try {
    return readJsonFile(join(dish, ".stop")) ?? {};
  } catch {
    // Petri's own file holds no JSON.
    return {};
  }
}

/** Halts the run when a new request appears. An old one is left in place, since another run may be yet to see it. */
export function watchForStop(dish: string, run: Run): () => void {
  let seen = requestIn(dish).id;
  const timer = setInterval(() => {
    const { id, force } = requestIn(dish);
    if (id === undefined || id === seen) return;
    seen = id;
    run.halt({ reason: "interrupted", message: "Stopped on request." }, force);
    if (!force) run.warn("Asked to stop. Waiting for the calls in flight.");
  }, POLL_MS).unref();
  return () => clearInterval(timer);
}

/**
 * Asks every `grow` and `seed` in the dish to start no more calls, and with `force` to give up those in flight.
 * `active` lists the cells that were under review. The next `grow` takes each up where it stopped.
 */
export async function stop(options: DishOptions & { force?: boolean } = {}): Promise<{ active: string[] }> {
  rejectUnknownOptions("stop()", options, ["dir", "force"]);
  const dish = await openDish(options);
  const begun = dish.cellsOf().filter(({ status }) => status !== "NEW" && !isSettled(status));
  const held = await Promise.all(begun.map(({ folder }) => unlessBusy(folder, async () => {})));
  await writeJson(join(dish.folder, ".stop"), { version: DISH_VERSION, id: randomId(), force: options.force ?? false });
  return { active: begun.flatMap(({ id }, index) => (held[index] === BUSY ? id : [])) };
}
