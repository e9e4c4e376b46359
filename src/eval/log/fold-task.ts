import { statSync } from "node:fs";
import { join } from "node:path";
import { derivedId, keyOf, randomId } from "../../core/hash.js";
import { cutPoint } from "../../core/text.js";
import type { Journal } from "../../jobs/journal.js";
import type { Stop } from "../../models/ledger.js";
import type { Revision } from "../../storage/revision.js";
import { replaceFile } from "../../storage/write.js";
import { writeLog } from "../../transcripts/inspect/write-log.js";
import type { LoggedSample } from "../../transcripts/inspect/write-shape.js";
import type { PreparedTask } from "../run/prepare-task.js";
import { errorsAllowed, sampleCount, type TaskReport } from "../run/report.js";
import { standings } from "../run/standing.js";
import { readStoredTask, type StoredLog, writeStoredTask } from "../run/task-store.js";
import { describeTask, PACKAGES } from "./header.js";
import { loggedSample } from "./logged-sample.js";
import { isIntact, supersede } from "./supersede.js";
import { metricsOf, type Tally } from "./tally.js";

export interface Folding {
  logDir: string;
  runId: string;
  evalSetId?: string;
  revision?: Revision;
  /** Of the run's tasks, none of which may remove another's log. */
  taskIds: ReadonlySet<string>;
  warn(message: string): void;
}

type Ending = Pick<TaskReport, "status" | "error">;

function endingOf(task: PreparedTask, { counts, firstError }: Tally, stop?: Stop): Ending {
  if (counts.pending > 0 && stop && stop.reason !== "error") {
    return { status: stop.reason === "model" || stop.reason === "outage" ? "error" : "cancelled", error: stop.message };
  }
  const status = counts.errors > errorsAllowed(task) ? "error" : counts.pending > 0 ? "cancelled" : "success";
  return { status, error: firstError?.message };
}

/** As Inspect names a log: the time, the task without its package, and the id. */
function logName(created: string, task: string, id: string, format: string): string {
  const time = created.replace(/\.\d+Z$/, "-00-00").replaceAll(":", "-");
  const name = task.replace(/^.*\//, "").replace(/[^\p{L}\p{N}.-]/gu, "-");
  return `${time}_${name.slice(0, cutPoint(name, 60))}_${id}.${format}`;
}

async function* samplesOf(task: PreparedTask, journal: Journal): AsyncGenerator<LoggedSample> {
  for await (const standing of standings(task, journal)) {
    const sample = loggedSample(standing);
    if (sample) yield sample;
  }
}

async function keepLog(
  task: PreparedTask,
  journal: Journal,
  folding: Folding,
  tally: Tally,
  ending: Ending,
): Promise<Pick<TaskReport, "log" | "replaced">> {
  const { logDir, taskIds, evalSetId: eval_set_id } = folding;
  const { logFormat: format = "eval" } = task.request.options;
  const own = task.id;
  const { status } = ending;
  const state = keyOf([own, tally.state, tally.scores, status, format, eval_set_id]);
  let logs = readStoredTask(logDir, task.key)?.logs ?? [];
  let log: StoredLog | undefined = logs.find(
    (each) => each.state === state && statSync(join(logDir, each.name), { throwIfNoEntry: false }),
  );
  if (!log) {
    const { eval: spec, ...described } = describeTask(task);
    const [created, eval_id] = [new Date().toISOString(), randomId()];
    // Inspect takes logs that share an id for retries and deletes the older, so each log has its own.
    const task_id = derivedId(own, state);
    const total = sampleCount(task);
    const { errors, pending } = tally.counts;
    const message = status === "error" ? ending.error : undefined;
    const header = {
      ...{ version: 2, status },
      eval: {
        eval_set_id,
        eval_id,
        run_id: folding.runId,
        created,
        task_id,
        ...spec,
        revision: folding.revision,
        packages: PACKAGES,
      },
      ...described,
      results: { total_samples: total, completed_samples: total - errors - pending, scores: tally.scores },
      stats: { ...tally.stats, role_usage: {}, connection_limit_history: [] },
      error: message && { traceback: message, traceback_ansi: message, ...tally.firstError, message },
      invalidated: false,
    };
    const name = logName(created, task.name, task_id, format);
    log = await replaceFile(join(logDir, name), async (draft) => {
      await writeLog(draft, format, { header, samples: samplesOf(task, journal), reductions: tally.reductions });
      const written = {
        name,
        size: statSync(draft).size,
        task: own,
        state,
        status,
        scored: task.scorers.length > 0,
      };
      // Listed before it appears, so that a crash leaves no log that later runs take for another's.
      logs = [...logs.filter((each) => each.state !== state), written];
      await writeStoredTask(logDir, task, logs);
      return written;
    });
  }
  const older = logs.filter((each) => each !== log && (each.task === own || !taskIds.has(each.task)));
  const removed = isIntact(logDir, log) ? await supersede(logDir, older, log) : [];
  if (removed.length > 0)
    await writeStoredTask(
      logDir,
      task,
      logs.filter((each) => !removed.includes(each)),
    );
  return { log: join(logDir, log.name), replaced: removed.map(({ name }) => join(logDir, name)) };
}

/** Writes a task's log from its journal, unless the folder has that very log already. */
export async function foldTask(
  task: PreparedTask,
  journal: Journal,
  folding: Folding,
  tally: Tally,
  stop?: Stop,
): Promise<Omit<TaskReport, "reused" | "usage">> {
  for (const message of tally.warnings) folding.warn(`${task.name}: ${message}`);
  const [ending, samples] = [endingOf(task, tally, stop), sampleCount(task)];
  const logs =
    tally.counts.pending < samples ? await keepLog(task, journal, folding, tally, ending) : { log: null, replaced: [] };
  const unfinished = ending.status === "success" ? undefined : stop;
  return {
    name: task.name,
    model: task.models.model.name,
    ...ending,
    ...logs,
    samples,
    ...tally.counts,
    metrics: metricsOf(tally),
    stop: unfinished,
  };
}
