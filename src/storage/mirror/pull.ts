import {
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { codeOf } from "../../core/errors.js";
import { randomId } from "../../core/hash.js";
import { allAhead } from "../ahead.js";
import { untilUnchanged } from "../faults.js";
import { type ObjectInfo, objectInfo, objectsBelow } from "../s3/objects.js";
import { download } from "../s3/transfer.js";
import { isHeldHere } from "./lease.js";
import { canMirror, isStandIn, LEASE, locationOf, mirrorOf, openedLogs } from "./paths.js";
import { isJournal } from "./segments.js";
import { copiedEtag, forgetSynced, isUnsent, noteEqual } from "./synced.js";

/** Whether a file's content is needed on disk. It is given the file's name below the folder, and all such names. */
export type Wanted = (name: string, names: ReadonlySet<string>) => boolean;

/** Locks, drafts and journals are looked after by whoever writes them. */
const isPrivate = (path: string): boolean =>
  isJournal(path) || basename(path) === LEASE || /^\.lock-|\.(tmp|writing)$/.test(basename(path));

export const encloses = (folder: string, path: string): boolean => path.startsWith(folder + sep);

export function filesBelow(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? filesBelow(join(folder, entry.name)) : join(folder, entry.name),
    );
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return [];
    throw error;
  }
}

/** `mayReplace` is asked at the last moment, since another run on this machine shares the mirror. */
async function place(info: ObjectInfo, isWanted: boolean, mayReplace: () => boolean): Promise<void> {
  const path = mirrorOf(info.path);
  const temporary = join(dirname(path), `.${randomId()}.tmp`);
  mkdirSync(dirname(path), { recursive: true });
  try {
    if (isWanted) {
      await download(info, temporary);
      // Inspect resumes from the log that was changed last.
      const seconds = Math.min(info.modified, Date.now()) / 1000;
      utimesSync(temporary, seconds, seconds);
    } else {
      writeFileSync(temporary, "");
      truncateSync(temporary, info.size);
      utimesSync(temporary, 0, 0);
    }
    if (!mayReplace()) return;
    renameSync(temporary, path);
    if (isWanted) noteEqual(path, info.etag);
  } finally {
    rmSync(temporary, { force: true });
  }
}

function fetchFile(listed: ObjectInfo, isWanted: boolean, mayReplace: () => boolean): Promise<void> {
  const path = mirrorOf(listed.path);
  let tries = 0;
  return untilUnchanged(async () => {
    const info = tries++ === 0 ? listed : await objectInfo(listed.path);
    if (!info || copiedEtag(path) === info.etag || !mayReplace()) return;
    if (isWanted || !isStandIn(path) || statSync(path).size !== info.size) await place(info, isWanted, mayReplace);
  }).catch((error) => {
    // In S3 "a" and "a/b" can both be objects. No run writes such a pair.
    if (!["EEXIST", "ENOTDIR", "EISDIR"].includes(codeOf(error) ?? "")) throw error;
  });
}

/**
 * Makes a mirror show what S3 has, with stand-ins for the files that are not wanted. Folders that this machine holds
 * are ahead of S3: they are left alone, and returned. `holder` is for the run that has just taken `folder` itself.
 */
export async function pull(folder: string, wanted: Wanted, holder?: { keepsUnsent: boolean }): Promise<string[]> {
  const [started, location] = [Date.now(), locationOf(folder)];
  const objects = (await objectsBelow(location)).filter(({ path }) => canMirror(path));
  const local = filesBelow(folder);
  const leased = local.filter((path) => basename(path) === LEASE).map(dirname);
  const held: string[] = [];
  for (const each of leased) if (!(holder && each === folder) && (await isHeldHere(each))) held.push(each);

  const mayReplace = (path: string): boolean => {
    if (held.some((each) => encloses(each, path))) return false;
    if (holder) return !(holder.keepsUnsent && isUnsent(path));
    return !existsSync(path) || isStandIn(path) || statSync(path).ctimeMs < started;
  };
  const nameOf = ({ path }: ObjectInfo): string => path.slice(location.length + 1);
  const [names, paths] = [new Set(objects.map(nameOf)), new Set(objects.map(({ path }) => mirrorOf(path)))];
  for (const path of local) {
    if (paths.has(path) || isPrivate(path) || !mayReplace(path)) continue;
    rmSync(path, { force: true });
    forgetSynced(path);
    openedLogs.delete(path);
  }
  // S3 dates objects to the second. Of two logs with one date, the later name is the later log.
  const dated = objects.map((info, place) => ({ ...info, modified: info.modified + (place / objects.length) * 10 }));
  await allAhead(
    dated.filter(({ path }) => !isPrivate(path)),
    (info) => fetchFile(info, wanted(nameOf(info), names), () => mayReplace(mirrorOf(info.path))),
  );
  return held;
}
