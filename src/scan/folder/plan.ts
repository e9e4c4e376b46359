import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import { keyOf } from "../../core/hash.js";
import type { JsonObject, JsonValue } from "../../core/json.js";
import { pastedWord } from "../../core/text.js";
import { isS3, localPath, storageLocation } from "../../storage/location.js";
import { readableFolder } from "../../storage/mirror/in-folder.js";
import { locationOf, workingPath } from "../../storage/mirror/paths.js";
import type { Revision } from "../../storage/revision.js";
import { readVersioned } from "../../storage/versioned.js";
import type { CatalogEntry } from "../../transcripts/catalog.js";
import type { Skipped } from "../../transcripts/discover.js";
import type { Selection } from "../../transcripts/select.js";
import type { PlainRecipe } from "../job/recipe.js";

export const PLAN_VERSION = 1;

export interface PlannedScanner {
  key: string;
  name: string;
  version: number;
  file?: string;
  params: JsonValue;
  fingerprint: string;
  /** It has left the job since. Its results stay, and nothing more is asked of it. */
  retired?: boolean;
}

/** What a scan set out to do. With the list of transcripts and the journal, it is all that a resume needs. */
export interface Plan {
  version: number;
  scan_id: string;
  scan_name: string;
  timestamp: string;
  /** Where the scan's folder was when the paths here were written. */
  folder: string;
  recipe: PlainRecipe;
  sources: string[];
  selection: Selection;
  transcripts: number;
  /** Of the files that hold them. */
  bytes: number;
  skipped: Skipped[];
  scanners: PlannedScanner[];
  tags: readonly string[];
  metadata: JsonObject;
  revision?: Revision;
  /** `scan complete` has taken the results as they are. */
  accepted?: boolean;
}

export interface PlannedTranscript extends CatalogEntry {
  /** From a worklist, the keys of the only scanners that read it. */
  scanners?: string[];
}

/** Those of a scan in S3 are in its mirror, once it has been opened. */
export function filesOf(location: string) {
  const folder = workingPath(location);
  return {
    spec: join(folder, "_scan.json"),
    summary: join(folder, "_summary.json"),
    errors: join(folder, "_errors.jsonl"),
    plan: join(folder, "_inquest", "plan.json"),
    transcripts: join(folder, "_inquest", "transcripts.jsonl"),
    journal: join(folder, "_inquest", "journal.jsonl"),
    parquet(key: string): string {
      // The key may come from a folder that someone else made.
      if (/[/\\\0]/.test(key))
        throw new InputError(`${locationOf(folder)} has the scanner key "${key}", which cannot name a file.`);
      return join(folder, `${key}.parquet`);
    },
  };
}

export function unitKey({ key, fingerprint }: PlannedScanner, { info }: CatalogEntry): string {
  return keyOf([fingerprint, key, info.transcript_id]);
}

export function scannersFor({ scanners }: Pick<Plan, "scanners">, entry: PlannedTranscript): PlannedScanner[] {
  return scanners.filter(({ key }) => entry.scanners?.includes(key) ?? true);
}

/** Undefined for a scan that Scout made. */
export function readPlan(folder: string): Plan | undefined {
  return readVersioned<Plan>(filesOf(folder).plan, PLAN_VERSION);
}

export function scanFoldersIn(parent: string): string[] {
  if (!statSync(parent, { throwIfNoEntry: false })?.isDirectory()) return [];
  const visible = readdirSync(parent).filter((name) => !name.startsWith("."));
  return visible.map((name) => join(parent, name)).filter((path) => existsSync(filesOf(path).spec));
}

/** The folder of a scan. A folder of scans stands for the only one in it. */
function scanFolder(location: string): string {
  const path = localPath(location);
  if (existsSync(filesOf(path).spec)) return path;
  const [only, ...others] = scanFoldersIn(path);
  if (only && others.length === 0) return only;
  const [shown, given] = [locationOf(path), locationOf(location)];
  if (only)
    throw new InputError(`${shown} holds ${others.length + 1} scans. Name one: inquest scan list ${pastedWord(given)}`);
  throw new InputError(existsSync(path) ? `${shown} is not a scan: it has no _scan.json.` : `${shown} does not exist.`);
}

/** The files that say what a scan is and how far it has come, named from its folder or the one above. */
export const isScanRecord = (name: string): boolean =>
  /^([^/]+\/)?(_scan\.json|_summary\.json|_inquest\/plan\.json)$/.test(name);

/** As `scanFolder`, for a location in S3 too. Its journal and results are fetched only when they are read. */
export async function openScan(location: string): Promise<string> {
  const found = storageLocation(location);
  return scanFolder(isS3(found) ? await readableFolder(found, isScanRecord) : location);
}
