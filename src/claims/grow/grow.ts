import { InputError } from "../../core/errors.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import type { JobProgress } from "../../jobs/run-job.js";
import type { Stop } from "../../models/ledger.js";
import type { Usage } from "../../models/usage.js";
import { clearVoidClaims } from "../../storage/lock.js";
import { readConfig } from "../config/config.js";
import { derive, openDish } from "../dish/derived.js";
import type { Dish } from "../dish/dish.js";
import { ancestorsOf } from "../dish/graph.js";
import { unlessBusy } from "../dish/locks.js";
import { reopenIfFree } from "../dish/reopen.js";
import { evidenceOf } from "../evidence-of.js";
import { type CellRow, rowsOf } from "../report/check.js";
import { Run } from "../run.js";
import { RUN_OPTIONS, type RunOptions } from "../run-options.js";
import { advance } from "./advance.js";
import { estimate, type GrowEstimate } from "./estimate.js";
import { planner } from "./plan.js";
import { schedule } from "./schedule.js";
import { type Selection, select } from "./selection.js";
import { watchForStop } from "./stop.js";

export interface GrowOptions extends RunOptions, Selection {
  /** Cells under review at once. */
  maxConcurrent?: number;
  onProgress?: (progress: JobProgress & { total: number }) => void;
}

export interface GrowOutcome {
  /** Every cell has an outcome. */
  complete: boolean;
  models: string[];
  cells: CellRow[];
  /** Reviews that failed. The next `grow` asks those agents again. */
  errors: { cell_id: string; error: string }[];
  /** The cells of the whole dish that have work left, selected or not. */
  remaining: string[];
  usage: Usage;
  stop?: Stop;
}

function unfinished(dish: Dish, ids: readonly string[]): string[] {
  const stepOf = planner(dish.cells);
  return ids.filter((id) => stepOf(id).kind !== "rest");
}

/** Reviews cells bottom-up until each has an outcome, or something stops the run. */
export function grow(options: GrowOptions & { dryRun: true }): Promise<GrowEstimate>;
export function grow(options?: GrowOptions & { dryRun?: false }): Promise<GrowOutcome>;
export async function grow(options: GrowOptions & { dryRun?: boolean } = {}): Promise<GrowOutcome | GrowEstimate> {
  rejectUnknownOptions("grow()", options, [
    ...RUN_OPTIONS,
    "cells",
    "colony",
    "guidance",
    "maxConcurrent",
    "dryRun",
    "onProgress",
  ]);
  const dish = await openDish(options);
  const config = await readConfig(dish.folder);
  const { maxConcurrent = config.max_concurrent, signal } = options;
  if (!Number.isInteger(maxConcurrent) || maxConcurrent < 1) throw new InputError('"maxConcurrent" must be 1 or more.');
  const { ids, requeued } = select(dish, options);
  const due = new Set([
    ...unfinished(dish, ids),
    ...requeued.flatMap(({ id }) => [id, ...ancestorsOf(dish.cells, id)]),
  ]);
  const todo = ids.filter((id) => due.has(id));
  const errors = new Map<string, string>();
  const progress = (): void =>
    options.onProgress?.({
      done: todo.length - unfinished(dish, todo).length,
      total: todo.length,
      reused: 0,
      errors: errors.size,
      usage: run.usage,
    });
  const run: Run = new Run(config, options, progress);
  const evidence = evidenceOf(dish.folder, config, { ...options, signal: run.signal });
  if (options.dryRun)
    return estimate(
      dish,
      todo.map((id) => dish.cell(id)),
      run,
      evidence,
    );

  const ready = (): string[] => {
    if (signal?.aborted) run.halt({ reason: "interrupted", message: "Interrupted." });
    dish.refresh();
    progress();
    const stepOf = planner(dish.cells);
    return run.stop ? [] : ids.filter((id) => !errors.has(id) && !["rest", "wait"].includes(stepOf(id).kind));
  };
  const take = (id: string): Promise<unknown> =>
    unlessBusy(dish.cell(id).folder, async () => {
      const error = await advance(dish, id, run, evidence);
      if (error) errors.set(id, error);
    });

  const unwatch = watchForStop(dish.folder, run);
  try {
    if (todo.length > 0) await run.check();
    for (const { id } of requeued) {
      if (await reopenIfFree(dish, id, "The user asked for a new review.", options.guidance)) continue;
      throw new InputError(`${id} is under review. Wait for that to end, or run: inquest claims stop`);
    }
    await schedule(run, maxConcurrent, ready, take);
  } finally {
    unwatch();
    run.close();
    await evidence.close();
  }
  await derive(dish);
  // A run that was killed just after a cell's outcome left a lock that nothing takes again.
  for (const id of ids) clearVoidClaims(dish.cell(id).folder);
  const complete = unfinished(dish, ids).length === 0;
  return {
    complete,
    models: run.modelNames,
    cells: rowsOf(
      dish,
      ids.map((id) => dish.cell(id)),
    ),
    errors: [...errors].map(([cell_id, error]) => ({ cell_id, error })),
    remaining: unfinished(dish, [...dish.cells.keys()]),
    usage: run.usage,
    ...(run.stop && !complete && { stop: run.stop }),
  };
}
