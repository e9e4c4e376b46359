import { renameSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../../core/errors.js";
import { randomId } from "../../core/hash.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { localPath } from "../../storage/files.js";
import { makeFolder } from "../../storage/make-folder.js";
import { isMirrored } from "../../storage/mirror/paths.js";
import { gitRevision } from "../../storage/revision.js";
import { temporaryIn } from "../../storage/temporary.js";
import type { Skipped } from "../../transcripts/discover.js";
import { filesOf, PLAN_VERSION, type Plan } from "../folder/plan.js";
import { stemOf } from "../job/job-file.js";
import { projectSettings } from "../job/project.js";
import { storedRecipe } from "../job/recipe.js";
import { SETTING_NAMES } from "../job/settings.js";
import { estimateScan, type ScanEstimate } from "./estimate.js";
import { checkRun, execute, type Run, type RunOptions, type ScanOutcome } from "./execute.js";
import { inScan } from "./in-scan.js";
import { plannedScanners } from "./planned-scanners.js";
import { type JobOptions, optionsLayer, prepare, warner, writePlan } from "./prepare.js";
import { collectionOf, listTranscripts } from "./transcript-list.js";

export interface ScanOptions extends JobOptions, RunOptions {
  /** A file of scanners or a job. Any `scanners` run beside the file's. */
  file?: string;
}

/** Fills the folder under a hidden name first, so that a scan that is listed can always be resumed. */
async function createFolder(run: Omit<Run, "plan">): Promise<Plan> {
  const { scan, recipe, signal } = run;
  const { name, tags = [], metadata = {} } = scan.settings;
  const { sources, selection } = collectionOf(scan.settings);
  const [scans, scan_id] = [scan.settings.scans ?? localPath("scans"), randomId()];
  const folder = join(scans, `scan_id=${scan_id}`);
  // S3 renames nothing. There it is `_scan.json`, which goes up last, that gets a scan listed.
  const hidden = isMirrored(scans) ? folder : temporaryIn(scans);
  let created: string | undefined;
  try {
    created = makeFolder(hidden);
  } catch (error) {
    throw new InputError(`Results cannot be written to ${scans}: ${messageOf(error)}. Choose a folder with --scans.`);
  }
  try {
    const revision = gitRevision();
    const skipped: Skipped[] = [];
    const plan: Plan = {
      version: PLAN_VERSION,
      scan_id,
      scan_name: name ?? (recipe.file ? stemOf(recipe.file) : "scan"),
      timestamp: new Date().toISOString(),
      ...{ folder, sources: [...sources], selection, skipped, tags, metadata },
      recipe: storedRecipe(recipe),
      scanners: await plannedScanners(scan),
      ...(await listTranscripts(filesOf(hidden).transcripts, scan, (each) => skipped.push(each), signal)),
      revision: await revision,
    };
    await writePlan(hidden, { ...run, plan });
    renameSync(hidden, folder);
    return plan;
  } catch (error) {
    rmSync(hidden, { recursive: true, force: true });
    try {
      if (created !== hidden) rmdirSync(scans);
    } catch {
      // Another scan has begun to use it.
    }
    throw error;
  }
}

/** Counts the transcripts and calls, and estimates the cost, without making a call. */
export function scan(options: ScanOptions & { dryRun: true }): Promise<ScanEstimate>;
/** Runs scanners over transcripts into a new folder. Errors and stops are in the outcome: check `complete`. */
export function scan(options: ScanOptions & { dryRun?: false }): Promise<ScanOutcome>;
export async function scan(options: ScanOptions & { dryRun?: boolean }): Promise<ScanOutcome | ScanEstimate> {
  rejectUnknownOptions("scan()", options, [
    ...SETTING_NAMES,
    "file",
    "args",
    "dryRun",
    "queue",
    "signal",
    "onProgress",
    "onWarning",
  ]);
  const { file, dryRun, queue, signal, onProgress, onWarning: _, ...given } = options;
  const warn = warner(options);
  const layers = {
    defaults: await projectSettings(warn),
    file: file && localPath(file),
    ...(await optionsLayer("scan()", given)),
  };
  const run = { ...(await prepare(layers, warn)), queue, signal, onProgress };
  if (dryRun) return estimateScan(run.scan, signal);
  await checkRun(run, queue);
  const plan = await createFolder(run);
  const newPairs = run.scan.settings.worklist ? undefined : plan.transcripts * plan.scanners.length;
  return inScan(plan.folder, run, (watching) => execute(plan.folder, { ...run, ...watching, plan, newPairs }));
}
