import { definedOnly } from "../../core/json.js";
import { localPath } from "../../storage/files.js";
import { readRecords } from "../../storage/records.js";
import { filesOf, openScan, type PlannedTranscript, readPlan } from "../folder/plan.js";
import { projectSettings } from "../job/project.js";
import { resolveScan } from "../job/resolve.js";
import { SETTING_NAMES } from "../job/settings.js";
import type { ScanEstimate } from "../run/estimate.js";
import type { ScanOutcome } from "../run/execute.js";
import { optionsLayer } from "../run/prepare.js";
import { scanResume as resumeUngrouped, type ResumeOptions as UngroupedResume } from "../run/resume.js";
import { scan as scanUngrouped, type ScanOptions as UngroupedScan } from "../run/scan.js";
import { chosenTranscripts } from "../run/transcript-list.js";
import { checkFields, fieldsIn, type GroupOptions } from "./group-fields.js";
import { storedRates } from "./tally.js";

export interface ScanOptions extends UngroupedScan, GroupOptions {}
export interface ResumeOptions extends UngroupedResume, GroupOptions {}

/** The scan itself gives any warnings. */
async function* transcriptsOf(options: UngroupedScan): AsyncGenerator<PlannedTranscript> {
  const ignore = (): void => {};
  const { file, args, signal } = options;
  const settings = Object.fromEntries(SETTING_NAMES.map((name) => [name, options[name]]));
  const layer = await optionsLayer("scan()", { ...definedOnly(settings), args });
  const recipe = { defaults: await projectSettings(ignore), file: file && localPath(file), ...layer };
  yield* chosenTranscripts(await resolveScan(recipe, ignore), ignore, signal);
}

async function withGroups(outcome: ScanOutcome, by: readonly string[]): Promise<ScanOutcome> {
  for (const [key, summary] of by.length > 0 ? Object.entries(outcome.scanners) : []) {
    summary.groups = (await storedRates(outcome.location, key, { by })).groups;
  }
  return outcome;
}

/** Counts the transcripts and calls, and estimates the cost, without making a call. */
export function scan(options: ScanOptions & { dryRun: true }): Promise<ScanEstimate>;
/** Runs scanners over transcripts into a new folder. Errors and stops are in the outcome: check `complete`. */
export function scan(options: ScanOptions & { dryRun?: false }): Promise<ScanOutcome>;
export async function scan(given: ScanOptions & { dryRun?: boolean }): Promise<ScanOutcome | ScanEstimate> {
  const { by, dryRun, ...options } = given;
  const fields = fieldsIn(by);
  await checkFields(fields, () => transcriptsOf(options));
  return dryRun ? scanUngrouped({ ...options, dryRun }) : withGroups(await scanUngrouped(options), fields);
}

/** Scans the pairs that are missing or errored, and those of a scanner that has changed since. */
export async function scanResume(location: string, { by, ...options }: ResumeOptions = {}): Promise<ScanOutcome> {
  const fields = fieldsIn(by);
  const folder = fields.length > 0 ? await openScan(location) : undefined;
  if (folder && readPlan(folder)) {
    await checkFields(fields, () => readRecords<PlannedTranscript>(filesOf(folder).transcripts));
  }
  return withGroups(await resumeUngrouped(location, options), fields);
}
