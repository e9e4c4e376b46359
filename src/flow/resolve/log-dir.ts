import { lstatSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf, InputError, messageOf } from "../../core/errors.js";
import { localPath, storageLocation } from "../../storage/location.js";
import { makeFolder } from "../../storage/make-folder.js";
import type { ResolvedSpec } from "./resolved.js";
import { settle, withLogDir } from "./settle.js";

/** The spec in a folder of a longer name, with `{log_dir}` filled in again. */
export function withSuffix(spec: ResolvedSpec, suffix: string): ResolvedSpec {
  const base = storageLocation(spec.log_dir);
  const written = (spec.source.spec.log_dir ?? base).replace(/(?<=.)[/\\]+$/, "");
  const movedTo = (stem: string): ResolvedSpec => {
    const moved = { ...spec.source.spec, log_dir: stem + suffix, log_dir_create_unique: false };
    return withLogDir(settle({ ...spec.source, spec: moved }, spec.fallback_model));
  };
  // The spelling is kept for templates, unless it takes no suffix, as with "..".
  const kept = movedTo(written);
  return kept.log_dir === base + suffix ? kept : movedTo(base);
}

/** The spec in the first of `log_dir`, `log_dir_1`, ... that `take` accepts. */
function inFirstFree(spec: ResolvedSpec, take: (folder: string) => boolean): ResolvedSpec {
  const base = localPath(spec.log_dir);
  let suffix = "";
  for (let number = 1; !take(base + suffix); number++) suffix = `_${number}`;
  return withSuffix(spec, suffix);
}

/** The spec as a run would have it if it started now. Nothing is created. */
export function previewLogDir(spec: ResolvedSpec): ResolvedSpec {
  if (!spec.log_dir_create_unique) return spec;
  return inFirstFree(spec, (folder) => !lstatSync(folder, { throwIfNoEntry: false }));
}

function created(folder: string): boolean {
  try {
    mkdirSync(folder);
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  }
}

/** Creates the log folder. Under `log_dir_create_unique` it is a new one, which no other run can also get. */
export function claimLogDir(spec: ResolvedSpec): ResolvedSpec {
  const folder = localPath(spec.log_dir);
  try {
    makeFolder(spec.log_dir_create_unique ? dirname(folder) : folder);
    return spec.log_dir_create_unique ? inFirstFree(spec, created) : spec;
  } catch (error) {
    throw new InputError(`Cannot create the log folder (${messageOf(error)}). Choose another log_dir.`, {
      cause: error,
    });
  }
}
