import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { keyOf, randomId } from "../../core/hash.js";
import { definedOnly } from "../../core/json.js";
import type { Journal } from "../../jobs/journal.js";
import { allMoved, type Marks } from "../../jobs/queue/portable.js";
import type { Stations } from "../../jobs/queue/station.js";
import { journalStore, type Station } from "../../jobs/queue/station.js";
import type { Performer } from "../../jobs/task.js";
import { withScope } from "../../models/scope.js";
import { isMirrored, locationOf } from "../../storage/mirror/paths.js";
import { readRecords } from "../../storage/records.js";
import { replaceFile } from "../../storage/write.js";
import type { SpooledSample } from "../datasets/select.js";
import type { PreparedTask } from "./prepare-task.js";
import { doSample, failedSample, type SampleWork } from "./sample-work.js";

/** A name for a task's folder that lasts, and that no other folder has. Under it, Redis keeps replies for a resume. */
export async function queueIdOf(folder: string): Promise<string> {
  if (isMirrored(folder)) return keyOf(locationOf(folder));
  const path = join(folder, ".queue-id");
  if (!existsSync(path)) await replaceFile(path, (temporary) => writeFileSync(temporary, randomId()));
  return readFileSync(path, "utf8");
}

export async function stationOf(
  queue: Stations,
  task: PreparedTask,
  { folder, journal }: { folder: string; journal: Journal },
): Promise<Station<SampleWork>> {
  const id = await queueIdOf(folder);
  return queue.station(journalStore<SampleWork>(journal, { id, failure: (...what) => failedSample(task, ...what) }));
}

/** Samples travel with their units, but the files that they name do not. */
async function filesMark({ spool, sandboxes }: PreparedTask): Promise<string> {
  let mark = keyOf([...sandboxes.values()].map(({ digest }) => digest));
  for await (const { sample, digest } of readRecords<SpooledSample>(spool))
    if (sample.files || sample.setup) mark = keyOf([mark, digest]);
  return mark;
}

export async function marksOf(tasks: readonly PreparedTask[]): Promise<Marks> {
  const marks: Marks = {};
  for (const [index, task] of tasks.entries()) {
    const { determinants, models, scorers, request } = task;
    const roles = Object.entries(models.roles ?? {}).map(([role, model]) => [
      role,
      model,
      model.parts.backend.endpoint,
    ]);
    const parts = {
      ...determinants,
      scorers: keyOf(scorers.map(({ fingerprint }) => fingerprint)),
      "model roles": keyOf(JSON.stringify(roles)),
      "sandbox or samples' files": await filesMark(task),
      options: keyOf([definedOnly(request.options), models.model.config.max_connections ?? null]),
    };
    for (const [part, mark] of Object.entries(parts)) marks[`the ${part} of task ${index + 1} (${task.name})`] = mark;
  }
  return marks;
}

/** Runs the samples of a coordinator whose working folder is `root`. */
export function samplePerformer(tasks: readonly PreparedTask[], root: string): Performer<SampleWork> {
  return {
    models: {},
    open(work) {
      const task = tasks[work.task] as PreparedTask;
      const { files, setup, sandbox } = work.sample;
      const sample = { ...work.sample, ...allMoved({ files, setup, sandbox }, root) };
      return (unit) => withScope(task.models, () => doSample(task, { ...work, sample }, unit));
    },
  };
}
