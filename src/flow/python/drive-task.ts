import { rmSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../core/errors.js";
import type { Ledger, Stop } from "../../models/ledger.js";
import type { Usage } from "../../models/usage.js";
import { withLock } from "../../storage/lock.js";
import { drive, type Watchers } from "./driver.js";
import { secretArguments } from "./entry.js";
import { markFolder } from "./folder.js";
import { Permits } from "./permits.js";
import { ratesOf } from "./rates.js";
import type { PythonTask, Standing } from "./task.js";

export interface SampleEnd {
  key: string;
  outcome: "done" | "errors" | "pending";
}

/** The run that a Python task is a part of. */
export interface Driving extends Watchers {
  ledger: Ledger;
  evalSetId?: string;
  onUsage(usage: Usage): void;
  onSample(sample: SampleEnd): void;
}

export interface Driven {
  /** Absent if Python did not get as far as to say. */
  standing?: Standing;
  problem?: string | null;
  stop?: Stop;
}

/** Runs `work` as the only writer of a task's folder. */
export async function inFolder<T>(task: PythonTask, work: () => Promise<T>): Promise<T> {
  await markFolder(task);
  // The sweep's own id is the one that counts.
  rmSync(join(task.folder, ".eval-set-id"), { force: true });
  return withLock(task.folder, work);
}

/** Has Inspect run what a task's folder lacks. One task's failure must not cost the others their reports, so it is a value. */
export async function driveTask(task: PythonTask, run: Driving): Promise<Driven> {
  const { python, entry, source, args, model, folder } = task;
  const permits = new Permits(task, run.ledger, run.onUsage);
  const handlers = {
    model: () => model,
    rates: () => ratesOf(task),
    permit: permits.acquire.bind(permits),
    release: permits.release.bind(permits),
    sample: run.onSample,
  };
  const request = {
    ...{ operation: "run", entry: { ...entry, name: source, args }, folder },
    ...{ eval_set_id: run.evalSetId, hidden: secretArguments(entry) },
  };
  const start = () => inFolder(task, () => drive<Driven>(python, request, handlers, run));
  const failure = (error: unknown): Driven => ({ problem: messageOf(error) });
  const ended = !run.signal?.aborted && (await permits.areOpen()) ? await start().catch(failure) : undefined;
  permits.close();
  return { ...ended, stop: permits.stop };
}
