import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { codeOf } from "../core/errors.js";
import { sha256 } from "../core/hash.js";

const UNKNOWN = "0";

/** When a process began, where the system tells. Undefined if the process has ended. */
function birthOf(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) !== "EPERM") return undefined;
  }
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)?.split(" ") ?? [];
    return fields[0] === "Z" ? undefined : (fields[19] ?? UNKNOWN);
  } catch {
    return UNKNOWN;
  }
}

/** Containers can share a host's name and its folders, yet not see each other's processes. */
function processSpace(): string {
  try {
    return readlinkSync("/proc/self/ns/pid").replace(/\D/g, "");
  } catch {
    return UNKNOWN;
  }
}

let mark: string | undefined;

/** Stands for this process in a file's name, so that another can tell whether the file is still in use. */
export function ownMark(): string {
  mark ??= [sha256(hostname()).slice(0, 8), process.pid, birthOf(process.pid), processSpace()].join("-");
  return mark;
}

export const MARK = "[0-9a-f]+-\\d+-\\d+(?:-\\d+)?";

export interface Owner {
  /** Absent for a process on another machine, or in another container. */
  pid?: number;
  state: "alive" | "ended" | "unknown";
}

export function ownerOf(theirs: string): Owner {
  const [ownHost, , ownBirth, ownSpace] = ownMark().split("-");
  const [host, id, birth, space = ownSpace] = theirs.split("-");
  if (host !== ownHost || space !== ownSpace) return { state: "unknown" };
  const pid = Number(id);
  const found = pid === process.pid ? ownBirth : birthOf(pid);
  // Without a birth time, a process id may have been given to another program since.
  if (found !== undefined && [found, birth].includes(UNKNOWN)) return { pid, state: "unknown" };
  return { pid, state: found === birth ? "alive" : "ended" };
}
