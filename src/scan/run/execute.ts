import { availableParallelism } from "node:os";
import { Journal } from "../../jobs/journal.js";
import { type JobProgress, runJob } from "../../jobs/run-job.js";
import { type Executor, type Host, inProcess, type Task } from "../../jobs/task.js";
import { onThreads } from "../../jobs/threads.js";
import type { Stop } from "../../models/ledger.js";
import { NO_USAGE, type Usage } from "../../models/usage.js";
import { recordBatches } from "../../storage/records.js";
import type { CatalogEntry } from "../../transcripts/catalog.js";
import { type Analysis, fold } from "../folder/fold.js";
import { type PairRecord, pairsOf } from "../folder/pairs.js";
import { filesOf, type Plan, type PlannedTranscript, scannersFor, unitKey } from "../folder/plan.js";
import type { ScanStatus } from "../folder/summary.js";
import { plainRecipe, type Recipe } from "../job/recipe.js";
import type { ResolvedScan } from "../job/resolve.js";
import type { ValidationSet } from "../validation/set.js";
import { performerOf } from "./performer.js";
import { checkModels } from "./planned-scanners.js";
import { Trail } from "./trail.js";

export interface ScanProgress extends JobProgress {
  location: string;
  /** Pairs of a transcript and a scanner, which is also what `done` counts. */
  total: number;
}

export interface RunOptions {
  /** The URL of a Redis server. The scanners then run on its workers. */
  queue?: string;
  /** Stops the scan. What is done is kept, and the scan can be resumed. */
  signal?: AbortSignal;
  onProgress?: (progress: ScanProgress) => void;
  /** Defaults to `process.emitWarning`. */
  onWarning?: (message: string) => void;
}

/** `usage` is of this run alone, and `total_usage` of the scan with all its resumes. */
export interface ScanOutcome extends ScanStatus {
  total_usage: Usage;
  /** Why the run ended early, if it did. */
  stop?: Stop;
}

export interface Run extends RunOptions {
  plan: Plan;
  /** How many pairs a new scan has, where that is known without reading its list again. */
  newPairs?: number;
  recipe: Recipe;
  scan: ResolvedScan;
  validation: Record<string, ValidationSet>;
  onWarning: (message: string) => void;
}

type MakeExecutor = (host: Host) => Executor<CatalogEntry>;

const MOST_THREADS = 4;
/** Below this many bytes to read, starting threads takes longer than they save. */
const WORTH_THREADS = 50e6;

async function* tasksOf(folder: string, plan: Plan): AsyncGenerator<Task<CatalogEntry>> {
  const active = { scanners: plan.scanners.filter(({ retired }) => !retired) };
  for await (const items of recordBatches<PlannedTranscript>(filesOf(folder).transcripts))
    for (const item of items) {
      yield {
        item,
        units: scannersFor(active, item).map((scanner) => ({ key: unitKey(scanner, item), name: scanner.key })),
      };
    }
}

async function countPairs(folder: string, plan: Plan, journal: Journal): Promise<{ total: number; reused: number }> {
  let [total, reused] = [0, 0];
  for await (const { units } of tasksOf(folder, plan)) {
    total += units.length;
    reused += units.filter(({ key }) => journal.succeeded(key)).length;
  }
  return { total, reused };
}

/** Undefined where the scan is to run on this thread alone. */
function threadsFor({ plan, recipe, scan, onWarning }: Run, shareLeft: number): MakeExecutor | undefined {
  const { maxProcesses } = scan.settings;
  const { objects, ...args } = plainRecipe(recipe);
  const isLarge = plan.bytes * shareLeft > WORTH_THREADS && plan.transcripts > 1;
  const threads = maxProcesses ?? (isLarge ? Math.min(MOST_THREADS, availableParallelism()) : 1);
  const [tied] = objects.filter((name) => name !== "validation");
  if (tied && threads > 1 && maxProcesses)
    onWarning(`"${tied}" holds objects that no thread can load, so the scan uses none.`);
  if (tied || threads === 1) return undefined;
  const module = new URL("./performer.js", import.meta.url).href;
  return onThreads({ module, export: "performerOnThread", args }, threads, scan.maxTranscripts);
}

function firstError(json: string): Stop {
  const { input_ids = [], error } = (JSON.parse(json) as PairRecord).reports.find((report) => report.error) ?? {};
  return { reason: "error", message: `Stopped at the first error, on ${input_ids[0]}: ${error?.message}` };
}

export function analysisOf({ scan, validation, onWarning }: Pick<Run, "scan" | "validation" | "onWarning">): Analysis {
  const metrics = Object.fromEntries(scan.scanners.map(({ key, definition }) => [key, definition.metrics]));
  return { metrics, validation, warn: onWarning };
}

/** Throws what would stop the scan at its first call, wherever that is to be made. */
export async function checkRun(run: Pick<Run, "recipe" | "scan">, queue?: string): Promise<void> {
  return queue === undefined ? checkModels(run.scan) : (await import("./queued.js")).checkQueued(run, queue);
}

/** Scans the pairs that have no result yet, and writes the folder's files. The caller holds the folder's lock. */
export async function execute(folder: string, run: Run): Promise<ScanOutcome> {
  const { plan, scan, signal, onWarning } = run;
  const { maxCost, maxCalls, failOnError } = scan.settings;
  const journal = await Journal.open(filesOf(folder).journal, "write");
  try {
    const { total, reused } = run.newPairs
      ? { total: run.newPairs, reused: 0 }
      : await countPairs(folder, plan, journal);
    const trail = new Trail(journal);
    const onProgress = (progress: JobProgress): void => {
      trail.advance();
      // The job meets finished pairs as it goes, while a progress bar wants them counted from the start.
      const done = progress.done - progress.reused + reused;
      run.onProgress?.({ ...progress, done, reused, total, location: folder });
    };
    onProgress({ done: 0, reused: 0, errors: 0, usage: NO_USAGE });
    const runOn = (executor: MakeExecutor) =>
      runJob({
        ...{ journal, maxCost, maxCalls, signal, onProgress, onWarning, executor },
        tasks: tasksOf(folder, plan),
        concurrency: scan.maxTranscripts,
        stopOnError: failOnError ? firstError : undefined,
      });
    const threads = run.queue === undefined ? threadsFor(run, 1 - reused / total) : undefined;
    const job =
      run.queue === undefined
        ? runOn(threads ?? inProcess(performerOf(scan)))
        : (await import("./queued.js")).onQueue(run, { url: run.queue, journal }, runOn);
    if (!threads) await job;
    const pairs = pairsOf(folder, plan, journal);
    // A fold that fails early must not close the journal under the job.
    const status = await fold(
      folder,
      plan,
      journal,
      analysisOf(run),
      threads ? trail.behind(job, pairs) : pairs,
    ).finally(() => job);
    const { usage, stop } = await job;
    return { ...status, usage, total_usage: status.usage, ...(stop && { stop }) };
  } finally {
    journal.close();
  }
}
