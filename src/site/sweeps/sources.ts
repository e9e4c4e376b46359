import { dirname } from "node:path";
import { rethrowStorageError } from "../../storage/faults.js";
import { localCopy } from "../../storage/local-copy.js";
import { isS3, joinLocation } from "../../storage/location.js";
import { readJsonFile } from "../../storage/versioned.js";
import { isWithin, namesBelow } from "../../storage/within.js";
import { type Listed, versionOf } from "../listed.js";
import type { Site } from "../site.js";
import { sweepFolders } from "./folders.js";

/** What one database is made from. */
export interface Sources {
  paths: string[];
  /** Changes when it must be made again. */
  stamp: string;
}

type Described = { transcripts?: { transcript_ids?: Record<string, string> } };

async function stamped(site: Site, paths: string[], ignored: RegExp): Promise<Sources> {
  const files: Listed[] = [];
  for (const top of paths)
    for (const file of await site.locations.list(top))
      if (!file.isFolder && !ignored.test(`/${namesBelow(top, file.path)?.join("/")}`)) files.push(file);
  return { paths, stamp: versionOf(files).slice(0, 16) };
}

/** A scan may be of a folder's logs, which may have been moved, unless all that it read is in other opened folders. */
async function mayCover({ locations }: Site, scan: string, folder: string): Promise<boolean> {
  try {
    const spec = joinLocation(scan, "_scan.json");
    const stored = locations.contains(spec) ? readJsonFile<Described>(await localCopy(spec)) : undefined;
    const files = [...new Set(Object.values(stored?.transcripts?.transcript_ids ?? {}))];
    return files.length === 0 || files.some((file) => isWithin(folder, locations.locate(locations.idOf(file))));
  } catch (error) {
    rethrowStorageError(error);
    return true;
  }
}

/** Remembers which scans bear on which folders, since a scan's description lists all of its transcripts. */
const coverage = (): Map<string, boolean> => new Map();

/** A log folder and the scans of it. Journals are left out of the stamp, since they change with every reply. */
export async function sweepSources(site: Site, folder: string): Promise<Sources> {
  const known = site.keep(coverage);
  const scans: string[] = [];
  for (const scan of (await site.found()).scanFolders) {
    const key = `${scan}\0${folder}`;
    if (!known.has(key)) known.set(key, !isWithin(folder, scan) && (await mayCover(site, scan, folder)));
    if (known.get(key)) scans.push(scan);
  }
  return stamped(site, [folder, ...scans], /\/(\.|_inquest\/)/);
}

/** Every log, scan and other transcript in the opened folders. */
export async function allSources(site: Site): Promise<Sources> {
  const found = await site.found();
  const folders = new Set([...sweepFolders(site, found), ...found.scanFolders]);
  const isCovered = (path: string): boolean =>
    dirname(path) !== path && (folders.has(dirname(path)) || isCovered(dirname(path)));
  const topmost = [...folders, ...found.transcriptFiles.map(({ path }) => path)].filter((path) => !isCovered(path));
  // Each location in S3 is listed anew, so the fewer the better.
  const inS3 = site.locations.listings.map(({ root }) => root).filter((root) => site.locations.exists(root));
  return stamped(site, [...topmost.filter((path) => !isS3(path)), ...inS3], /\/\./);
}
