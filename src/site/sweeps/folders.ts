import { messageOf } from "../../core/errors.js";
import { grouped } from "../../core/grouped.js";
import { progressFiles, type RunProgress, readProgress } from "../../eval/run/progress-file.js";
import { isS3, joinLocation, parentOf } from "../../storage/location.js";
import { isWithin } from "../../storage/within.js";
import type { Found } from "../found.js";
import type { Site } from "../site.js";

export interface FolderRow {
  id: string;
  /** How many of the listed folders it holds. Their logs count as its own, as they do for `inquest compare`. */
  folders: number;
  logs: number;
  modified?: number;
  state?: RunProgress["state"];
}

/** The log folders, with a Python task's counted as its sweep's. */
export function sweepFolders({ locations }: Site, { logFolders }: Found): string[] {
  const sweepOf = (path: string): string =>
    locations.exists(joinLocation(path, ".inquest-task.json")) && locations.contains(parentOf(path))
      ? parentOf(path)
      : path;
  return [...new Set(logFolders.map(sweepOf))];
}

/** The runs that are writing to a folder, or else the last that did. A run keeps its progress out of S3. */
export function runsIn(site: Site, folder: string): { runs: RunProgress[]; problems: string[] } {
  const problems: string[] = [];
  const runs = (isS3(folder) ? [] : progressFiles(folder)).flatMap((file) => {
    try {
      return (site.locations.contains(file) && readProgress(file)) || [];
    } catch (error) {
      problems.push(site.locations.withIds(messageOf(error)));
      return [];
    }
  });
  return { runs: runs.sort((a, b) => a.started - b.started), problems };
}

/** Each sweep, and each folder that directly holds several, where they can be compared. */
export async function folderRows(site: Site): Promise<FolderRow[]> {
  const found = await site.found();
  const own = sweepFolders(site, found);
  const parents = grouped(own, parentOf).flatMap(([first, second]) => (second ? parentOf(first) : []));
  const folders = [...new Set([...own, ...parents.filter((path) => site.locations.contains(path))])].sort();
  return folders.map((folder) => {
    const logs = found.transcriptFiles.filter(
      ({ path, format }) => format.startsWith("inspect") && isWithin(folder, path),
    );
    const states = site.isLive ? runsIn(site, folder).runs.map(({ state }) => state) : [];
    return {
      id: site.locations.idOf(folder),
      folders: folders.filter((other) => other !== folder && isWithin(folder, other)).length,
      logs: logs.length,
      modified: logs.reduce((last, { modified }) => Math.max(last, modified), 0) || undefined,
      state: states.includes("running") ? "running" : states.at(-1),
    };
  });
}
