import { existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf } from "../core/errors.js";

/** Makes a folder and those above it, and gives the first that was new. */
export function makeFolder(path: string, mode?: number): string | undefined {
  try {
    return mkdirSync(path, { recursive: true, mode });
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
    // That is how Node reports a full or read-only disk here. To make one folder alone gives the true cause.
    let first = path;
    while (dirname(first) !== first && !existsSync(dirname(first))) first = dirname(first);
    mkdirSync(first, { mode });
    mkdirSync(path, { recursive: true, mode });
    return first;
  }
}
