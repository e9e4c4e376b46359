import type { JsonObject } from "../../core/json.js";

/** What it takes to load a spec again in the same way. */
export interface Source {
  /** Absent for a spec that was passed as an object. */
  file?: string;
  /** Code changed it after loading, so that `file` no longer gives it. */
  edited?: boolean;
  /** Where its relative paths start. */
  baseDir: string;
  vars: JsonObject;
  /** Every override as a `--set`, lowest priority first. */
  set: readonly string[];
  /** The value of `{DATETIME}`. */
  time: string;
  ignoreFlowPy?: boolean;
}
