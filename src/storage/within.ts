import { realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { isS3 } from "./location.js";

/** The names that lead from a folder down to a location, or undefined if it is not at or below the folder. */
export function namesBelow(folder: string, path: string): string[] | undefined {
  if (!isS3(folder) && !isS3(path)) {
    const rest = relative(folder, path);
    if (rest === ".." || rest.startsWith(`..${sep}`) || isAbsolute(rest)) return undefined;
    return rest ? rest.split(sep) : [];
  }
  if (path === folder) return [];
  const names = path.startsWith(`${folder}/`) ? path.slice(folder.length + 1).split("/") : undefined;
  // To S3 these are names like any other, but a proxy or another server may follow them.
  return names?.some((name) => name === "." || name === "..") ? undefined : names;
}

export const isWithin = (folder: string, path: string): boolean => namesBelow(folder, path) !== undefined;

/** Links resolved, as far as the path exists. */
export function realPath(path: string): string {
  if (isS3(path)) return path;
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}
