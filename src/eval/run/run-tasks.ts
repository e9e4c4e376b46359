import { setMaxListeners } from "node:events";
import { InputError, messageOf } from "../../core/errors.js";
import { randomId } from "../../core/hash.js";
import { Semaphores } from "../../core/semaphore.js";
import { allOrFirstFailure } from "../../core/settle.js";
import { describe } from "../../jobs/fingerprint.js";
import type { Stations } from "../../jobs/queue/station.js";
import type { Program } from "../../jobs/thread-protocol.js";
import { type Budget, MemoryLedger } from "../../models/memory-ledger.js";
import type { Price } from "../../models/prices.js";
import { type ModelUser, unusedSettings } from "../../models/unused.js";
import { NO_USAGE, sumUsage } from "../../models/usage.js";
import { makeFolder } from "../../storage/make-folder.js";
import { locationOf } from "../../storage/mirror/paths.js";
import { gitRevision } from "../../storage/revision.js";
import { scratchFolder } from "../../storage/write.js";
import { Spools } from "../datasets/spools.js";
import { type PreparedTask, prepareTask } from "./prepare-task.js";
import { type EvalReport, sampleCount, type TaskProgress, type TaskReport } from "./report.js";
import type { TaskRequest } from "./request.js";
import { laneOf, runTask, type Session } from "./run-task.js";
import { variantsOf } from "./variants.js";

export interface RunOptions extends Budget {
  /** By model name, in dollars per million tokens. The name "" stands for the model under evaluation. */
  prices?: Readonly<Record<string, Price>>;
  /** Tasks in flight. By default there are up to 4 for each model. */
  maxTasks?: number;
  /** The URL of a Redis server. The samples then run on its workers. */
  queue?: string;
  /** Stops the run. What is done is kept, and running again goes on from there. */
  signal?: AbortSignal;
  onProgress?: (tasks: readonly TaskProgress[]) => void;
  /** Defaults to `process.emitWarning`. */
  onWarning?: (message: string) => void;
}

/** A task that another engine runs, under this run's budget and in its display. */
export interface OutsideTask {
  progress: Pick<TaskProgress, "name" | "model" | "variant" | "total">;
  /** Tasks of one lane take turns. */
  lane: string;
  run(session: Session, progress: TaskProgress): Promise<TaskReport>;
}

const TASKS_PER_MODEL = 4;

/** Tasks that share their arguments need not each take all, but each argument needs a task that takes it. */
function requireArgumentsTaken(tasks: readonly PreparedTask[]): void {
  const taken = new Map<object, string[]>();
  for (const { request, args } of tasks)
    taken.set(request.args, [...new Set([...(taken.get(request.args) ?? []), ...Object.keys(args)])]);
  for (const { request, name } of tasks) {
    const stray = Object.keys(request.args).find((each) => !taken.get(request.args)?.includes(each));
    if (stray)
      throw new InputError(`${request.label ? `${request.label}  ` : ""}Task ${name} takes no argument "${stray}".`);
  }
}

function modelUsers({ models: context, solver, scorers }: PreparedTask): ModelUser[] {
  const { data, code } = describe(solver);
  const isPlain = code.length === 0 && !JSON.stringify(data).includes('"model"');
  return [
    { context, ...(isPlain && { models: () => [context.model] }) },
    ...scorers.map(({ info }) => ({ context, models: info.models })),
  ];
}

/** Builds and checks every task before `use` gets any. */
export async function withPrepared<T>(
  requests: readonly TaskRequest[],
  {
    prices,
    maxCost,
    queue,
    signal,
    onWarning = process.emitWarning,
    willCall = true,
    sharesPrices,
  }: RunOptions & {
    willCall?: boolean;
    /** Something besides these tasks may call a model that has a price. */
    sharesPrices?: boolean;
  },
  use: (tasks: PreparedTask[]) => Promise<T>,
): Promise<T> {
  const scratch = await scratchFolder();
  try {
    const isQueued = queue !== undefined;
    const preparation = {
      spools: new Spools(scratch.path),
      prices,
      needsPrice: maxCost !== undefined,
      willCall,
      isQueued,
      signal,
    };
    const tasks: PreparedTask[] = [];
    for (const request of requests) tasks.push(await prepareTask(request, preparation));
    requireArgumentsTaken(tasks);
    for (const message of unusedSettings(tasks.flatMap(modelUsers), { sharesPrices })) onWarning(message);
    return await use(tasks);
  } finally {
    await scratch.remove();
  }
}

const isComplete = ({ status, errors, pending, ungraded = 0 }: TaskReport): boolean =>
  status === "success" && errors + pending + ungraded === 0;

interface SessionOptions extends RunOptions {
  logDir: string;
  evalSetId?: string;
  /** How a worker builds these tasks. A queue needs it. */
  program?: () => Promise<Program>;
  /** Hears of each task as it ends, while the others go on. */
  onTaskEnd?: (report: TaskReport, session: Session) => void;
}

type AnyTask = PreparedTask | OutsideTask;

/** Runs tasks into one log folder, under one budget. */
export async function runTasks(all: readonly AnyTask[], options: SessionOptions): Promise<EvalReport> {
  const { queue: url, program, logDir, maxCost, onWarning: warn = (message) => process.emitWarning(message) } = options;
  if (url === undefined || !program) return runSession(all, options);
  const run = {
    url,
    warn,
    program: await program(),
    needsPrices: maxCost !== undefined,
    label: `the run into ${locationOf(logDir)}`,
  };
  return (await import("../../jobs/queue/coordinator.js")).withQueue(run, (queue) => runSession(all, options, queue));
}

async function runSession(all: readonly AnyTask[], options: SessionOptions, queue?: Stations): Promise<EvalReport> {
  const { logDir, evalSetId, maxCost, maxCalls, maxTasks, signal, onProgress } = options;
  const { onWarning = (message) => process.emitWarning(message) } = options;
  try {
    makeFolder(logDir);
  } catch (error) {
    throw new InputError(`Logs cannot be written to ${logDir}: ${messageOf(error)}. Choose a folder with --log-dir.`);
  }
  if (signal) setMaxListeners(0, signal);
  const tasks = all.filter((task) => "key" in task);
  const variants = new Map(variantsOf(tasks).map((variant, index) => [tasks[index], variant]));
  const progress = all.map((task): TaskProgress => {
    const names =
      "key" in task
        ? { name: task.name, model: task.models.model.name, variant: variants.get(task), total: sampleCount(task) }
        : task.progress;
    return { ...names, status: "waiting", done: 0, reused: 0, errors: 0, usage: NO_USAGE };
  });
  const ledger = new MemoryLedger({ maxCost, maxCalls, onWarning, onStop() {} });
  const session: Session = {
    ...{
      logDir,
      evalSetId,
      ledger,
      tasks,
      queue,
      signal,
      runId: randomId(),
      revision: await gitRevision(),
      slots: new Semaphores(),
      taskIds: new Set(tasks.map(({ id }) => id)),
    },
    warn: (message) => ledger.warn(message),
    onChange: () => onProgress?.(progress),
  };
  const { slots } = session;
  const run = async (task: PreparedTask | OutsideTask, own: TaskProgress): Promise<TaskReport> => {
    own.status = "running";
    const report = await ("key" in task ? runTask(task, session, own) : task.run(session, own));
    own.status = report.status;
    session.onChange();
    options.onTaskEnd?.(report, session);
    return { ...report, variant: own.variant };
  };
  const reports = await allOrFirstFailure(
    all.map((task, index) =>
      // Tasks that differ only in scorer or samples share a journal, so they go one after another.
      slots.use(`journal ${"key" in task ? task.key : index}`, 1, () =>
        slots.use(`tasks ${"key" in task ? laneOf(task) : task.lane}`, TASKS_PER_MODEL, () =>
          slots.use("tasks", maxTasks ?? Infinity, () => run(task, progress[index] as TaskProgress)),
        ),
      ),
    ),
  );
  const usage = reports.reduce((sum, report) => sumUsage(sum, report.usage), NO_USAGE);
  return { log_dir: logDir, complete: reports.every(isComplete), tasks: reports, usage };
}
