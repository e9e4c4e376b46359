import { mkdirSync } from "node:fs";
import { keyOf } from "../../core/hash.js";
import type { Semaphores } from "../../core/semaphore.js";
import { Journal } from "../../jobs/journal.js";
import { runJob } from "../../jobs/run-job.js";
import { type Executor, type Host, type Performer, perform, type Task } from "../../jobs/task.js";
import type { Stop } from "../../models/ledger.js";
import type { MemoryLedger } from "../../models/memory-ledger.js";
import { sumUsage, usageOf } from "../../models/usage.js";
import { withLock } from "../../storage/lock.js";
import { type Folding, foldTask } from "../log/fold-task.js";
import type { PreparedTask } from "./prepare-task.js";
import { isFailed, type SampleRecord, type Scored } from "./records.js";
import { errorsAllowed, type TaskProgress, type TaskReport } from "./report.js";
import { scoreSample } from "./score-sample.js";
import { solveSample } from "./solve-sample.js";
import { type Standing, stageOf, standings } from "./standing.js";
import { readStoredTask, storeOf, writeStoredTask } from "./task-store.js";

/** What the tasks of one run share. */
export interface Session extends Folding {
  ledger: MemoryLedger;
  slots: Semaphores;
  signal?: AbortSignal;
  onChange(): void;
}

const DEFAULT_SAMPLES = 25;
const DEFAULT_SANDBOXES = 16;
const SOLVE = "solve";

/** Tasks that call one model at one endpoint take turns. Those that call another never wait for them. */
export const laneOf = ({ models: { model } }: PreparedTask): string => `${model.name} ${model.parts.backend.endpoint}`;

/** Runs one task's samples, and keeps `progress` up to date. */
class TaskRun {
  readonly #running = new Set<Promise<unknown>>();
  #stop?: Stop;
  #mustRunAgain = false;

  constructor(
    private readonly task: PreparedTask,
    private readonly session: Session,
    private readonly journal: Journal,
    private readonly progress: TaskProgress,
  ) {}

  async *#work(onlyNew: boolean): AsyncGenerator<Task<Standing>> {
    for await (const item of standings(this.task, this.journal)) {
      const stage = stageOf(item);
      if (stage === "done" || (onlyNew && stage !== "new")) continue;
      if (this.#stop) return;
      const unscored = item.scores.filter(({ scored }) => !scored || isFailed(scored));
      const units = unscored.map(({ key, scorer }) => ({ key, name: scorer.fingerprint }));
      yield { item, units: units.length > 0 ? units : [{ key: item.key, name: SOLVE }] };
    }
  }

  #note(scores: readonly Scored[], error = scores.find((each) => each.error)?.error): void {
    const { progress, task } = this;
    if (scores.some(({ needs_sandbox }) => needs_sandbox)) {
      this.#mustRunAgain = true;
      progress.reused--;
      return;
    }
    progress.done++;
    if (error && ++progress.errors > errorsAllowed(task) && !task.definition.continueOnFail) {
      this.#stop ??= { reason: "error", message: error.message };
    }
  }

  async #perform(work: Task<Standing>, host: Host): Promise<void> {
    if (this.#stop || this.session.signal?.aborted) return;
    const { task, session, progress } = this;
    const { sample, epoch, key, solved, scores } = work.item;
    const rescored: Scored[] = [];
    let record: SampleRecord | undefined;
    let outcomes = 0;
    const performer: Performer<Standing> = {
      models: task.models,
      open: () => async (name) => {
        const scorer = scores.find((each) => each.scorer.fingerprint === name)?.scorer;
        if (scorer && solved) {
          const data = await scoreSample({ task, sample, epoch, solved }, scorer);
          rescored.push(data);
          return { ok: !isFailed(data), data };
        }
        record = await solveSample({ task, sample, epoch, name: keyOf([session.logDir, task.key, key]) });
        return { ok: !record.solved.error, data: record };
      },
    };
    await perform(performer, work, {
      ...host,
      reply(unit, reply) {
        progress.usage = sumUsage(progress.usage, usageOf(reply));
        host.reply(unit, reply);
      },
      outcome(unit, ok, json) {
        outcomes++;
        host.outcome(unit, ok, json);
      },
      stopped: (stop) => {
        this.#stop ??= stop;
        host.stopped(stop);
      },
    });
    if (outcomes === work.units.length && !host.signal.aborted)
      this.#note(record ? Object.values(record.scores) : rescored, record?.solved.error);
    session.onChange();
  }

  #executor(host: Host, samples: number): Executor<Standing> {
    const { slots } = this.session;
    const { maxSandboxes } = this.task.request.options;
    return {
      run: (work) => {
        const { sandbox } = work.item;
        const most = maxSandboxes ?? (sandbox?.type === "local" ? Infinity : DEFAULT_SANDBOXES);
        const start = (): Promise<void> => this.#perform(work, host);
        const running = slots.use(
          `samples ${laneOf(this.task)}`,
          samples,
          sandbox ? () => slots.use(`sandbox ${sandbox.type}`, most, start) : start,
        );
        this.#running.add(running);
        return running.finally(() => this.#running.delete(running));
      },
      // Samples that were abandoned still have their sandboxes to clear away.
      close: async () => void (await Promise.allSettled(this.#running)),
    };
  }

  async run(): Promise<Stop | undefined> {
    const { task, journal, progress } = this;
    const { ledger, signal, onChange } = this.session;
    for await (const standing of standings(task, journal)) {
      const stage = stageOf(standing);
      if (stage === "done") progress.done++;
      if (stage !== "new" && stage !== "errored") progress.reused++;
    }
    onChange();
    const concurrency = task.request.options.maxSamples ?? task.models.model.config.max_connections ?? DEFAULT_SAMPLES;
    const executor = (host: Host): Executor<Standing> => this.#executor(host, concurrency);
    const pass = async (onlyNew: boolean): Promise<void> => {
      const { stop } = await runJob({ journal, ledger, signal, concurrency, executor, tasks: this.#work(onlyNew) });
      this.#stop ??= stop;
    };
    if (progress.done < progress.total) await pass(false);
    if (this.#mustRunAgain && !this.#stop) await pass(true);
    return this.#stop;
  }
}

/** Runs the samples that have no result yet, and writes the task's log. */
export async function runTask(task: PreparedTask, session: Session, progress: TaskProgress): Promise<TaskReport> {
  const store = storeOf(session.logDir, task.key);
  mkdirSync(store.folder, { recursive: true });
  return withLock(store.folder, async () => {
    if (!readStoredTask(session.logDir, task.key)) await writeStoredTask(session.logDir, task, []);
    const journal = await Journal.open(store.journal, "write");
    try {
      const stop = await new TaskRun(task, session, journal, progress).run();
      const { reused, usage } = progress;
      return { ...(await foldTask(task, journal, session, stop)), reused, usage };
    } finally {
      journal.close();
    }
  });
}
