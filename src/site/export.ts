import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../core/errors.js";
import { exists, isFile } from "../storage/files.js";
import { isS3, storageLocation } from "../storage/location.js";
import { BUNDLE_MARK } from "../storage/s3/walk-objects.js";
import { isWithin, realPath } from "../storage/within.js";
import { scratchFolder } from "../storage/write.js";
import type { Skipped } from "../transcripts/discover.js";
import type { Areas } from "./area.js";
import { SITE_AREAS } from "./areas.js";
import { exportData } from "./export-data.js";
import { namesInS3, uploadExport } from "./export-s3.js";
import { Site } from "./site.js";
import { CONTENT_POLICY, webFolder } from "./web-files.js";

export interface ExportOptions {
  roots: readonly string[];
  /** It may be inside a root, and in S3. */
  to: string;
  /** Whether to replace an earlier export. Nothing else is ever replaced. */
  overwrite?: boolean;
  /** How the caller's user asks for `overwrite`. */
  overwriteName?: string;
  areas?: Areas;
  signal?: AbortSignal;
}

export interface ExportReport {
  location: string;
  files: number;
  bytes: number;
  /** What could not be read. The export shows each as a problem. */
  skipped: Skipped[];
}

/** Throws what `exportSite` would for this destination, so that a sweep can ask before it spends. */
export async function checkExport({
  roots,
  to,
  overwrite,
  overwriteName = "options.bundle_overwrite",
}: ExportOptions): Promise<void> {
  const folder = realPath(storageLocation(to));
  const root = roots.find((each) => isWithin(folder, realPath(storageLocation(each))));
  if (root) throw new InputError(`${to} holds ${root}, which is to be exported. Give the export a folder of its own.`);
  if (!(await exists(folder))) return;
  if (await isFile(folder)) throw new InputError(`${to} is a file. Name a folder for the export.`);
  const names = (isS3(folder) ? await namesInS3(folder) : readdirSync(folder)).filter((name) => name !== ".git");
  if (names.length > 0 && !names.includes(BUNDLE_MARK))
    throw new InputError(`${to} has files, and is not an export of Inquest's. Name a new or empty folder.`);
  if (names.includes("index.html") && !overwrite)
    throw new InputError(`${to} holds an export. Choose another folder, or replace it with ${overwriteName}.`);
}

function copyApp(folder: string): void {
  cpSync(webFolder(), folder, { recursive: true });
  const page = join(folder, "index.html");
  // A static host sends no policy, so the page carries it.
  const policy = `<meta http-equiv="Content-Security-Policy" content="${CONTENT_POLICY}" />`;
  writeFileSync(page, readFileSync(page, "utf8").replace(/<meta name="inquest-data"[^>]*>/, policy));
}

/** Only the draft's names are replaced, which leaves a host's own files, such as .git and CNAME. */
function moveExport(draft: string, folder: string): void {
  for (const name of readdirSync(draft)) {
    rmSync(join(folder, name), { recursive: true, force: true });
    renameSync(join(draft, name), join(folder, name));
  }
}

/** Writes the viewer and all that it shows as files. An earlier export stays whole until the new one is complete. */
export async function exportSite(options: ExportOptions): Promise<ExportReport> {
  await checkExport(options);
  const site = new Site(options.roots, false);
  const location = storageLocation(options.to);
  const draft = isS3(location) ? (await scratchFolder()).path : join(location, ".draft");
  try {
    await site.locations.open();
    const { logFolders, scanFolders, dishes, transcriptFiles } = await site.found();
    if ([logFolders, scanFolders, dishes, transcriptFiles].every(({ length }) => length === 0))
      throw new InputError(`There are no logs, transcripts, scans or claims to export in ${options.roots.join(", ")}.`);
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft, { recursive: true });
    writeFileSync(join(isS3(location) ? draft : location, BUNDLE_MARK), `${JSON.stringify({ version: 1 })}\n`);
    copyApp(draft);
    const written = await exportData(site, options.areas ?? SITE_AREAS, draft, options.signal);
    const skipped = [...(await site.transcripts.skipped()), ...written.skipped];
    if (isS3(location)) await uploadExport(draft, location, options.signal);
    else moveExport(draft, location);
    return { location, ...written, skipped };
  } finally {
    rmSync(draft, { recursive: true, force: true });
    await site.close();
  }
}
