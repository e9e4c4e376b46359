import { codeOf } from "../core/errors.js";

interface Cause {
  /** As the C library words it, which is all that DuckDB passes on. */
  system: string;
  problem: string;
  fix: string;
  /** Reading can fail in this way too. */
  alsoOfReads?: boolean;
}

const denied = { problem: "permission is denied", fix: "Make the folder writable", alsoOfReads: true };
const noFolder = { problem: "the folder does not exist", fix: "Create it", alsoOfReads: true };

const CAUSES: Record<string, Cause> = {
  ENOSPC: { system: "No space left on device", problem: "the disk is full", fix: "Free some space" },
  EDQUOT: { system: "Disk quota exceeded", problem: "the disk quota is used up", fix: "Free some space" },
  EFBIG: { system: "File too large", problem: "a file has reached the size limit", fix: "Raise that limit" },
  EROFS: { system: "Read-only file system", problem: "the disk is read-only", fix: "Make it writable" },
  EACCES: { system: "Permission denied", ...denied },
  EPERM: { system: "Operation not permitted", ...denied },
  ENOENT: { system: "No such file or directory", ...noFolder },
  ENOTDIR: { system: "Not a directory", ...noFolder },
};

const SCRATCH = /[\\/]inquest-[\w-]+\.tmp([\\/]|$)/;

/** The disk would not take a write. That is no fault of the input, nor of the work that was to be stored. */
export class WriteError extends Error {
  override readonly name = "WriteError";

  constructor(
    readonly path: string,
    readonly why: Cause,
    cause: unknown,
  ) {
    const fix = SCRATCH.test(path) ? `${why.fix} or set TMPDIR to another folder` : why.fix;
    super(`Cannot write to ${path}: ${why.problem}. ${fix}, then resume or try again.`, { cause });
  }
}

/** The cause of a failed operation on a file, and the file if the error names it. */
function diagnose(error: unknown): { why?: Cause; path?: string } {
  if (error instanceof WriteError) return error;
  if (!(error instanceof Error)) return {};
  const [, path, words] = /IO Error: [^"]*"(.+)": ([\w -]+)/.exec(error.message) ?? [];
  if (path) return { why: Object.values(CAUSES).find(({ system }) => system === words), path };
  return { why: CAUSES[codeOf(error) ?? ""], path: (error as NodeJS.ErrnoException).path };
}

/** Runs a step that does nothing but write `path`. The system's errors of a write name no file. */
export function writing<T>(path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    const { why } = diagnose(error);
    throw why ? new WriteError(path, why, error) : error;
  }
}

/** What to throw for work that writes `target`, perhaps by way of a `draft`, and that may read and write elsewhere. */
export function writeFault(error: unknown, target: string, draft?: string): unknown {
  const { why, path = target } = diagnose(error);
  if (why && path === draft) return new WriteError(target, why, error);
  return !why || why.alsoOfReads || error instanceof WriteError ? error : new WriteError(path, why, error);
}
