import { readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { InputError } from "../core/errors.js";
import { randomId } from "../core/hash.js";
import { keepClaim } from "./held-locks.js";
import { isMirrored } from "./mirror/paths.js";
import type { Wanted } from "./mirror/pull.js";
import { MARK, ownerOf, ownMark } from "./owner.js";
import { discard } from "./temporary.js";
import { writeFault, writing } from "./write-fault.js";

const SILENT_FOR_GOOD_MS = 60_000;
const FEWEST_ATTEMPTS = 4;
const CLAIM = new RegExp(`^\\.lock-(${MARK})-`);

export class FolderInUse extends InputError {}

interface Claim {
  name: string;
  pid?: number;
  isVoid: boolean;
}

function claimsIn(folder: string): Claim[] {
  return readdirSync(folder).flatMap((name) => {
    const [, mark] = CLAIM.exec(name) ?? [];
    const heard = mark && statSync(join(folder, name), { throwIfNoEntry: false });
    if (!heard) return [];
    const { pid, state } = ownerOf(mark);
    const isSilent = Date.now() - heard.mtimeMs >= SILENT_FOR_GOOD_MS;
    return { name, pid, isVoid: state === "ended" || (state === "unknown" && isSilent) };
  });
}

/** Removes the claims of ended processes, and gives the rest. */
export function clearVoidClaims(folder: string): Claim[] {
  const claims = claimsIn(folder);
  for (const { name, isVoid } of claims) if (isVoid) discard(join(folder, name));
  return claims.filter(({ isVoid }) => !isVoid);
}

/** Writes nothing, so it serves for a folder that is read-only. */
export const isLocked = (folder: string): boolean => claimsIn(folder).some(({ isVoid }) => !isVoid);

/**
 * Each contender leaves its own claim and then looks for others, so two can never both win. It gives way only to a
 * claim that it saw on its last attempt too, which is older than its own, so they can never all lose.
 */
async function claim(folder: string): Promise<string> {
  let seen: string[] = [];
  for (let attempt = 1; ; attempt++) {
    const own = `.lock-${ownMark()}-${randomId()}`;
    const path = join(folder, own);
    writing(folder, () => writeFileSync(path, ""));
    const rivals = clearVoidClaims(folder).filter(({ name }) => name !== own);
    if (rivals.length === 0) return path;
    rmSync(path, { force: true });
    const holder = rivals.find(({ name }) => seen.includes(name));
    if (holder && attempt >= FEWEST_ATTEMPTS) {
      const who = holder.pid === undefined ? "a process on another machine" : `process ${holder.pid}`;
      throw new FolderInUse(`${folder} is in use by ${who}. Wait for it to end, or stop it.`);
    }
    seen = rivals.map(({ name }) => name);
    await setTimeout(Math.random() * 100);
  }
}

/**
 * Runs `work` as the folder's only writer. A claim names its process, so that one left by a killed run is void at
 * once, with no wait.
 *
 * In a mirror it takes the folder's lease in S3 too, and first fetches the files that are `wanted`.
 */
export async function withLock<T>(
  folder: string,
  work: () => Promise<T>,
  wanted: Wanted = (name) => !name.endsWith(".parquet"),
): Promise<T> {
  const path = await claim(folder);
  const stopKeeping = keepClaim(path);
  try {
    return await (isMirrored(folder) ? (await import("./mirror/with-hold.js")).withHold(folder, wanted, work) : work());
  } catch (error) {
    throw writeFault(error, folder);
  } finally {
    stopKeeping();
    discard(path);
  }
}
