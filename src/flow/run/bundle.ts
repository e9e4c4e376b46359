import { accessSync, constants, existsSync } from "node:fs";
import { dirname, sep } from "node:path";
import { InputError, messageOf } from "../../core/errors.js";
import type { ExportOptions } from "../../site/export.js";
import { exists } from "../../storage/files.js";
import { localCopy } from "../../storage/local-copy.js";
import { isS3, joinLocation, storageLocation } from "../../storage/location.js";
import { isMirrored, locationOf, workingPath } from "../../storage/mirror/paths.js";
import { putIf } from "../../storage/s3/transfer.js";
import { readVersioned } from "../../storage/versioned.js";
import { isWithin } from "../../storage/within.js";
import { writeJson } from "../../storage/write.js";
import type { ResolvedSpec } from "../resolve/resolved.js";
import { evalSetIdOf } from "./folder.js";
import type { FlowReport, SweepOptions } from "./sweep.js";

const VERSION = 1;
const OWNER = ".inquest-sweep.json";

const ownerOf = (folder: string): string => joinLocation(storageLocation(folder), OWNER);

/** Unless the spec says otherwise, a sweep replaces its own bundle, or no run that was stopped could go on. */
async function exportOf(spec: ResolvedSpec, to: string): Promise<ExportOptions> {
  const isOwn = async (): Promise<boolean> => {
    const path = ownerOf(to);
    if (!(await exists(path))) return false;
    const owner = readVersioned<{ version: number; eval_set_id: string }>(await localCopy(path), VERSION);
    return owner?.eval_set_id === evalSetIdOf(spec);
  };
  return { roots: [locationOf(spec.log_dir)], to, overwrite: spec.options.bundle_overwrite ?? (await isOwn()) };
}

/** Finds what would keep the bundle from being written, before anything is paid for. */
export async function checkBundle(spec: ResolvedSpec): Promise<void> {
  const { bundle_dir } = spec.options;
  if (!bundle_dir) return;
  await (await import("../../site/export.js")).checkExport(await exportOf(spec, bundle_dir));
  if (!isS3(ownerOf(bundle_dir))) return requireWritable(bundle_dir);
  // No object has this ETag, so S3 checks the permission and writes nothing.
  await putIf(ownerOf(bundle_dir), Buffer.from("{}"), `"${"0".repeat(32)}"`);
}

function requireWritable(folder: string): void {
  let nearest = folder;
  while (!existsSync(nearest)) nearest = dirname(nearest);
  try {
    // The dot fails for a file.
    accessSync(`${nearest}${sep}.`, constants.W_OK);
  } catch (error) {
    throw new InputError(`The bundle cannot be written to ${folder}: ${messageOf(error)}. Choose another bundle_dir.`);
  }
}

/** Exports the sweep's logs and its scan. A failure is only a warning, since the results are safe in the log folder. */
export async function bundled(spec: ResolvedSpec, report: FlowReport, options: SweepOptions): Promise<FlowReport> {
  const { bundle_dir, bundle_url_mappings = {} } = spec.options;
  const { signal, onWarning } = options;
  if (!bundle_dir || signal?.aborted) return report;
  try {
    const { exportSite } = await import("../../site/export.js");
    const logs = locationOf(spec.log_dir);
    const scans = [report.scan?.location ?? []]
      .flat()
      .map(locationOf)
      .filter((scan) => !isWithin(logs, scan));
    const { skipped } = await exportSite({ ...(await exportOf(spec, bundle_dir)), roots: [logs, ...scans], signal });
    await writeJson(workingPath(ownerOf(bundle_dir)), { version: VERSION, eval_set_id: evalSetIdOf(spec) });
    for (const { path, reason } of skipped) onWarning(`The bundle lacks ${path}: ${reason}`);
  } catch (error) {
    onWarning(`The bundle was not written: ${messageOf(error)}`);
    return report;
  }
  const url = Object.entries(bundle_url_mappings).reduce(
    (text, [from, to]) => text.replace(from, () => to),
    bundle_dir,
  );
  return { ...report, bundle_url: url };
}

/** A log folder in S3 is bundled from there, later, once all that its mirror holds has been sent. */
export async function withBundle(spec: ResolvedSpec, report: FlowReport, options: SweepOptions): Promise<FlowReport> {
  return isMirrored(spec.log_dir) ? report : bundled(spec, report, options);
}
