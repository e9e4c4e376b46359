import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../../core/errors.js";
import { SPEC_EXTENSIONS } from "./spec-file.js";

/** The `_flow` file of this folder and of each above it, nearest first. */
export function parentFiles(folder: string, isPython: boolean): string[] {
  const present = (extensions: readonly string[]): string[] =>
    extensions.map((extension) => join(folder, `_flow${extension}`)).filter(existsSync);
  const own = present(SPEC_EXTENSIONS);
  if (own.length > 1) throw new InputError(`${own.join(" and ")} are in one folder. Keep one.`);
  // A Python one may be a guard, so it is not passed over unless another stands in for it.
  const here = own.length > 0 && !isPython ? own : [...own, ...present([".py"])];
  return dirname(folder) === folder ? here : [...here, ...parentFiles(dirname(folder), isPython)];
}
