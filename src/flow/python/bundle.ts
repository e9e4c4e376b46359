import { existsSync } from "node:fs";
import { isAbsolute, relative } from "node:path";
import { InputError, messageOf } from "../../core/errors.js";
import { isRemote } from "../resolve/paths.js";
import type { ResolvedSpec } from "../resolve/resolved.js";
import { drive, type Watchers } from "./driver.js";
import type { Interpreter } from "./interpreter.js";

/** Inspect would find these faults only after the run. */
export function checkBundle({ log_dir, options: { bundle_dir, bundle_overwrite } }: ResolvedSpec): void {
  if (!bundle_dir || isRemote(bundle_dir)) return;
  const within = (outer: string, inner: string): boolean => {
    const path = relative(outer, inner);
    return !/^\.\.([/\\]|$)/.test(path) && !isAbsolute(path);
  };
  if (within(log_dir, bundle_dir) || within(bundle_dir, log_dir))
    throw new InputError("One of bundle_dir and log_dir is inside the other. Put the bundle beside the logs.");
  if (existsSync(bundle_dir) && !bundle_overwrite)
    throw new InputError(`${bundle_dir} exists. Choose another bundle_dir, or set options.bundle_overwrite.`);
}

/** One bundle for the sweep, where eval_set would make one for each task. */
export async function writeBundle(
  { log_dir, options }: ResolvedSpec,
  python: Interpreter,
  watchers: Watchers & { onWarning(message: string): void },
): Promise<void> {
  const { bundle_dir, bundle_overwrite: overwrite = false, bundle_url_mappings = {} } = options;
  if (!bundle_dir) return;
  try {
    const result = await drive(python, { operation: "bundle", log_dir, bundle_dir, overwrite }, {}, watchers);
    const url = Object.entries(bundle_url_mappings).reduce(
      (text, [from, to]) => text.replace(from, () => to),
      bundle_dir,
    );
    if (result !== undefined) watchers.onNotice?.(`Bundle URL: ${url}`);
  } catch (error) {
    watchers.onWarning(`The bundle was not written: ${messageOf(error)}`);
  }
}
