import { keyOf } from "../../core/hash.js";
import type { Semaphores } from "../../core/semaphore.js";
import { Journal } from "../../jobs/journal.js";
import type { Station, Stations } from "../../jobs/queue/station.js";
import { runJob } from "../../jobs/run-job.js";
import { type Executor, type Host, perform, type Task } from "../../jobs/task.js";
import type { Stop } from "../../models/ledger.js";
import type { MemoryLedger } from "../../models/memory-ledger.js";
import { sumUsage, usageOf } from "../../models/usage.js";
import { withLock } from "../../storage/lock.js";
import { makeFolder } from "../../storage/make-folder.js";
import { writing } from "../../storage/write-fault.js";
import { type Folding, foldTask } from "../log/fold-task.js";
import { type Tally, tallyTask } from "../log/tally.js";
import type { PreparedTask } from "./prepare-task.js";
import { stationOf } from "./queued-tasks.js";
import { isFailed, type SampleRecord, type Scored } from "./records.js";
import { errorsAllowed, type TaskProgress, type TaskReport } from "./report.js";
import { doSample, type SampleWork, SOLVE } from "./sample-work.js";
import { type Standing, stageOf, standings } from "./standing.js";
import { readStoredTask, storeOf, writeStoredTask } from "./task-store.js";

/** What the tasks of one run share. */
export interface Session extends Folding {
  ledger: MemoryLedger;
  slots: Semaphores;
  tasks: readonly PreparedTask[];
  /** Where samples run, if not in this process. */
  queue?: Stations;
  signal?: AbortSignal;
  onChange(): void;
}

const DEFAULT_SAMPLES = 25;
const DEFAULT_SANDBOXES = 16;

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
    private readonly station?: Station<SampleWork>,
  ) {}

  #halt(stop: Stop): void {
    this.#stop ??= stop;
    this.station?.halt();
  }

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
      this.#halt({ reason: "error", message: error.message });
    }
  }

  async #perform({ item, units }: Task<Standing>, host: Host): Promise<void> {
    if (this.#stop || this.session.signal?.aborted) return;
    const { task, session, progress, station } = this;
    const { sample, epoch, key, solved } = item;
    const isSolving = units[0]?.name === SOLVE;
    const name = keyOf([session.logDir, task.key, key]);
    const work = { task: session.tasks.indexOf(task), sample, epoch, name, solved: isSolving ? undefined : solved };
    const outcomes: (SampleRecord | Scored)[] = [];
    let heard = 0;
    const watched: Host = {
      ...host,
      reply(unit, reply) {
        progress.usage = sumUsage(progress.usage, usageOf(reply));
        host.reply(unit, reply);
      },
      outcome(unit, ok, json) {
        if (station) outcomes.push(JSON.parse(json));
        host.outcome(unit, ok, json);
        heard++;
      },
      stopped: (stop) => {
        this.#halt(stop);
        host.stopped(stop);
      },
    };
    const open = () => async (unit: string) => {
      const outcome = await doSample(task, work, unit);
      outcomes.push(outcome.data);
      return outcome;
    };
    await (station?.run({ item: work, units }, watched) ??
      perform({ models: task.models, open }, { item: work, units }, watched));
    const record = outcomes.find((each) => "solved" in each);
    if (heard === units.length && !host.signal.aborted)
      this.#note(record ? Object.values(record.scores) : (outcomes as Scored[]), record?.solved.error);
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
      halt: () => this.station?.halt(),
      // Samples that were abandoned still have their sandboxes to clear away.
      close: async () => void (await Promise.allSettled(this.#running)),
    };
  }

  /** `finished` is the task's tally, if it had nothing left to do. */
  async run(): Promise<{ stop?: Stop; finished?: Tally }> {
    const { task, journal, progress } = this;
    const { ledger, signal, onChange } = this.session;
    const tally = await tallyTask(task, journal);
    Object.assign(progress, tally.stored);
    onChange();
    if (progress.done === progress.total) return { finished: tally };
    const concurrency = task.request.options.maxSamples ?? task.models.model.config.max_connections ?? DEFAULT_SAMPLES;
    const executor = (host: Host): Executor<Standing> => this.#executor(host, concurrency);
    const pass = async (onlyNew: boolean): Promise<void> => {
      const { stop } = await runJob({ journal, ledger, signal, concurrency, executor, tasks: this.#work(onlyNew) });
      this.#stop ??= stop;
    };
    await pass(false);
    if (this.#mustRunAgain && !this.#stop) await pass(true);
    return { stop: this.#stop };
  }
}

/** Runs the samples that have no result yet, and writes the task's log. */
export async function runTask(task: PreparedTask, session: Session, progress: TaskProgress): Promise<TaskReport> {
  const store = storeOf(session.logDir, task.key);
  writing(store.folder, () => makeFolder(store.folder));
  return withLock(store.folder, async () => {
    if (!readStoredTask(session.logDir, task.key)) await writeStoredTask(session.logDir, task, []);
    const journal = await Journal.open(store.journal, "write");
    try {
      const station = session.queue && (await stationOf(session.queue, task, { folder: store.folder, journal }));
      const run = new TaskRun(task, session, journal, progress, station);
      const { stop, finished } = await run.run().finally(() => station?.close());
      const tally = finished ?? (await tallyTask(task, journal));
      const { reused, usage } = progress;
      return { ...(await foldTask(task, journal, session, tally, stop)), reused, usage };
    } finally {
      journal.close();
    }
  });
}
