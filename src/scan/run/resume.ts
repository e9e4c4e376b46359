import { InputError, messageOf, REDACTED } from "../../core/errors.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { Journal } from "../../jobs/journal.js";
import { localPath } from "../../storage/files.js";
import { locationOf } from "../../storage/mirror/paths.js";
import { relocate } from "../../storage/relocate.js";
import { writeJson } from "../../storage/write.js";
import type { Skipped } from "../../transcripts/discover.js";
import { type Analysis, fold } from "../folder/fold.js";
import { filesOf, openScan, type Plan, type PlannedScanner, readPlan } from "../folder/plan.js";
import { scanStatus } from "../folder/status.js";
import type { ScanStatus } from "../folder/summary.js";
import { mergeSettings } from "../job/layers.js";
import { projectSettings } from "../job/project.js";
import { movedRecipe, type Recipe, storedRecipe, withKeys } from "../job/recipe.js";
import { SETTING_NAMES } from "../job/settings.js";
import { analysisOf, checkRun, execute, type RunOptions, type ScanOutcome } from "./execute.js";
import { inScan } from "./in-scan.js";
import { plannedScanners } from "./planned-scanners.js";
import { type JobOptions, optionsLayer, prepare, warner, writePlan } from "./prepare.js";
import { refreshedTranscripts, withSources } from "./refresh.js";
import { collectionOf, writeTranscripts } from "./transcript-list.js";

/** These chose the scan's transcripts or describe its rows, so they cannot change. */
const FIXED = ["name", "filter", "worklist", "scans", "limit", "shuffle", "tags", "metadata"] as const;

export interface ResumeOptions extends Omit<JobOptions, (typeof FIXED)[number]>, RunOptions {
  /** Where the scan's file of scanners is now. `transcripts` does the same for its transcripts. */
  file?: string;
}

function ownPlan(folder: string): Plan {
  const plan = readPlan(folder);
  if (plan) return plan;
  throw new InputError(
    `${locationOf(folder)} was made by Scout, whose scanners are Python. Resume or complete it with Scout.`,
  );
}

const isMarked = (value: unknown = null): boolean => JSON.stringify(value).includes(REDACTED);

/** The stored recipe with its paths found again, and the caller's options over it. */
function recipeOf(plan: Plan, folder: string, given: Pick<Recipe, "options" | "args" | "file">): Recipe {
  const { objects, ...stored } = movedRecipe(plan.recipe, (path) =>
    relocate(path, { was: plan.folder, is: locationOf(folder) }),
  );
  const [lost] = objects.filter((name) => given.options[name] === undefined);
  if (lost) {
    throw new InputError(
      `This scan's "${lost}" were objects in a program. Pass them again: scanResume(folder, { ${lost} }).`,
    );
  }
  // The stored endpoint, arguments and price may have been given for a model that only the defaults name.
  const earlier = given.options.model ? { model: stored.defaults.model, ...stored.options } : stored.options;
  const options = mergeSettings(earlier, given.options);
  const args = { ...stored.args, ...given.args };
  const withheld = Object.keys(stored.args).find((name) => !(name in given.args) && isMarked(stored.args[name]));
  if (withheld)
    throw new InputError(`The key in the argument ${withheld} was not stored. Pass it again: -S ${withheld}=...`);
  if (!given.options.scanners && isMarked(stored.options.scanners))
    throw new InputError(
      "A key in the scanners' params was not stored. Run the program or sweep that began this scan.",
    );
  return { ...stored, file: given.file ?? stored.file, args, options };
}

export function carriedOver(
  before: readonly PlannedScanner[],
  now: readonly PlannedScanner[],
  warn: (message: string) => void,
): PlannedScanner[] {
  const retired: PlannedScanner[] = [];
  for (const old of before) {
    const current = now.find(({ key }) => key.toLowerCase() === old.key.toLowerCase());
    if (!current) retired.push({ ...old, retired: true });
    if (!current && !old.retired) warn(`${old.key} is no longer in the scan. Its results are kept.`);
    if (current && current.fingerprint !== old.fingerprint)
      warn(`${old.key} or its model has changed, so it starts again.`);
  }
  return [...now, ...retired];
}

/** Scans the pairs that are missing or errored, and those of a scanner that has changed since. */
export async function scanResume(location: string, options: ResumeOptions = {}): Promise<ScanOutcome> {
  const open = SETTING_NAMES.filter((name) => !FIXED.some((fixed) => fixed === name));
  rejectUnknownOptions("scanResume()", options, [
    ...open,
    "file",
    "args",
    "queue",
    "signal",
    "onProgress",
    "onWarning",
  ]);
  const { file, queue, signal, onProgress, onWarning: _, ...given } = options;
  const warn = warner(options);
  const folder = await openScan(location);
  ownPlan(folder);
  return inScan(folder, { signal, onProgress }, async ({ signal, onProgress }) => {
    const before = ownPlan(folder);
    const layer = await optionsLayer("scanResume()", given);
    const recipe = recipeOf(before, folder, { ...layer, file: file && localPath(file) });
    const defaults = withKeys(recipe.defaults, await projectSettings(() => {}));
    const run = await prepare({ ...recipe, defaults }, warn);
    await checkRun(run, queue);
    const scanners = carriedOver(before.scanners, await plannedScanners(run.scan), warn);

    const move = (path: string): string => relocate(path, { was: before.folder, is: locationOf(folder) });
    const stored = {
      ...before,
      sources: before.sources.map(move),
      skipped: before.skipped.map((each) => ({ ...each, path: move(each.path) })),
    };
    const isRedirected = layer.options.transcripts !== undefined;
    const moved = isRedirected ? await withSources(stored, collectionOf(layer.options).sources) : stored;
    const skipped: Skipped[] = [];
    const onSkip = (each: Skipped): number => skipped.push(each);
    const { transcripts: list } = filesOf(folder);
    const entries = refreshedTranscripts(list, { plan: moved, isRedirected, move, warn, onSkip, signal });
    const size = await writeTranscripts(list, entries);
    const plan = {
      ...moved,
      ...size,
      folder,
      skipped,
      scanners,
      recipe: storedRecipe(run.recipe),
      accepted: undefined,
    };
    await writePlan(folder, { ...run, plan });
    return execute(folder, { ...run, plan, queue, signal, onProgress });
  });
}

async function analysisFor(plan: Plan, folder: string, warn: (message: string) => void): Promise<Analysis> {
  try {
    return analysisOf(await prepare(recipeOf(plan, folder, { options: {}, args: {} }), warn));
  } catch (error) {
    warn(`Metrics and validation are left out, as the scanners cannot be loaded: ${messageOf(error)}`);
    return { metrics: {}, validation: {}, warn };
  }
}

/** Marks a scan as complete with what it has. Its errors and missing pairs are still counted. */
export async function scanComplete(location: string, options: Pick<RunOptions, "onWarning"> = {}): Promise<ScanStatus> {
  rejectUnknownOptions("scanComplete()", options, ["onWarning"]);
  const folder = await openScan(location);
  const status = await scanStatus(folder);
  if (status.complete) return status;
  ownPlan(folder);
  return inScan(folder, {}, async () => {
    const plan = { ...ownPlan(folder), accepted: true };
    const analysis = await analysisFor(plan, folder, warner(options));
    const journal = await Journal.open(filesOf(folder).journal, "read");
    try {
      await writeJson(filesOf(folder).plan, plan);
      return await fold(folder, plan, journal, analysis);
    } finally {
      journal.close();
    }
  });
}
