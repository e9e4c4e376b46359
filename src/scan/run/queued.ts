import { existsSync } from "node:fs";
import type { TranscriptContent } from "../../core/content-filter.js";
import { InputError } from "../../core/errors.js";
import type { Journal } from "../../jobs/journal.js";
import { checkQueue, withQueue } from "../../jobs/queue/coordinator.js";
import { type Marks, moved, objectRefusal, requireSame, requireSendable } from "../../jobs/queue/portable.js";
import { requirePriced } from "../../jobs/queue/priced.js";
import { journalStore } from "../../jobs/queue/station.js";
import { WORKER_NAME } from "../../jobs/queue/worker-name.js";
import type { Executor, Host, Performer } from "../../jobs/task.js";
import { withScope } from "../../models/scope.js";
import { reasonToSkip } from "../../storage/faults.js";
import { exists } from "../../storage/files.js";
import { isS3 } from "../../storage/location.js";
import type { CatalogEntry } from "../../transcripts/catalog.js";
import { type Reading, readTranscript } from "../../transcripts/read.js";
import type { PairRecord } from "../folder/pairs.js";
import type { PlannedScanner } from "../folder/plan.js";
import { projectSettings } from "../job/project.js";
import { movedRecipe, plainRecipe, type Recipe, storedRecipe, withKeys } from "../job/recipe.js";
import { resolveScan } from "../job/resolve.js";
import type { Run } from "./execute.js";
import { performerOf } from "./performer.js";
import { checkModels, plannedScanners } from "./planned-scanners.js";

/** All that a worker needs to build a scan's scanners, and to tell that they are the coordinator's. */
interface Order {
  root: string;
  recipe: Recipe;
  marks: Marks;
  sources: string[];
}

export const scannerMarks = (scanners: readonly PlannedScanner[]): Marks =>
  Object.fromEntries(
    scanners.flatMap(({ key, fingerprint, retired }) => (retired ? [] : [[`scanner ${key}`, fingerprint]])),
  );

/** The defaults go without their keys, which a worker takes from its own project files. */
function sentRecipe(recipe: Recipe): Recipe {
  const { objects, options: all } = plainRecipe(recipe);
  const [tied] = objects.filter((name) => name !== "validation");
  if (tied) throw objectRefusal(tied);
  const { validation, metadata, modelArgs, ...options } = all;
  const [{ defaults }, { file, args }] = [storedRecipe(recipe), recipe];
  requireSendable({ ...options, model_args: modelArgs, arguments: args });
  return { defaults, file, args, options: { ...options, modelArgs } };
}

/** Finds what would keep workers from running a scan. It needs no model's key. */
export async function checkQueued({ recipe, scan }: Pick<Run, "recipe" | "scan">, queue: string): Promise<void> {
  sentRecipe(recipe);
  await withScope(scan.models, async () => {
    const priced = scan.settings.maxCost === undefined ? [] : scan.scanners;
    for (const model of priced.flatMap(({ definition }) => definition.models?.() ?? [])) await requirePriced(model);
  });
  await checkQueue(queue);
}

export function failedPair({ info }: CatalogEntry, _: unknown, message: string): PairRecord {
  const [timestamp, error] = [new Date().toISOString(), { kind: "scanner", message, traceback: "" } as const];
  return { reports: [{ input_type: "transcript", input_ids: [info.transcript_id], timestamp, error }] };
}

export function onQueue<T>(
  { plan, recipe, scan, onWarning: warn }: Run,
  { url, journal }: { url: string; journal: Journal },
  use: (executor: (host: Host) => Executor<CatalogEntry>) => Promise<T>,
): Promise<T> {
  if (scan.settings.maxProcesses) warn("A scan on a queue uses no threads here. For more cores, start more workers.");
  const sources = plan.sources.filter((path) => isS3(path) || existsSync(path));
  const args: Order = { root: process.cwd(), recipe: sentRecipe(recipe), marks: scannerMarks(plan.scanners), sources };
  const program = { module: "scan/run/queued.js", export: "performerOnWorker", args };
  const needsPrices = scan.settings.maxCost !== undefined;
  return withQueue({ url, program, needsPrices, warn, label: `the scan ${plan.scan_id}` }, (queue) =>
    use((host) => queue.station(journalStore(journal, { id: plan.scan_id, failure: failedPair })).executor(host)),
  );
}

/** A worker's file may be a stale copy, and a result would then cite text that the coordinator's does not have. */
async function readCopy(entry: CatalogEntry, content: TranscriptContent): Promise<Reading> {
  if (isS3(entry.path)) return readTranscript(entry, content);
  const advice = "If its copy is not the coordinator's, mend that and resume.";
  const failure = (problem: string): Error =>
    new Error(`On the worker ${WORKER_NAME}: ${problem.replace(/\.?$/, ".")} ${advice}`);
  const reading = await readTranscript(entry, content).catch((error) => Promise.reject(failure(reasonToSkip(error))));
  if (reading.isRevised) throw failure(`${entry.path} has this transcript with other content than was listed.`);
  return reading;
}

/** The entry point of a worker. What this throws is its reason to refuse the scan. */
export async function performerOnWorker({ root, recipe, marks, sources }: Order): Promise<Performer<CatalogEntry>> {
  const move = (path: string): string => moved(path, root);
  // Otherwise one worker without the storage would turn all that it takes into errors.
  for (const path of sources.map(move))
    if (!(await exists(path)))
      throw new InputError(`It has no ${path}. Give it the transcripts there, or keep them in S3.`);
  const own = movedRecipe(recipe, move);
  const defaults = withKeys(own.defaults, await projectSettings(() => {}));
  const scan = await resolveScan({ ...own, defaults }, () => {});
  requireSame(scannerMarks(await plannedScanners(scan)), marks);
  await checkModels(scan);
  const { models, open } = performerOf(scan, readCopy);
  return { models, open: (entry, names) => open({ ...entry, path: move(entry.path) }, names) };
}
