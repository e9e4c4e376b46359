import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import type { Placed } from "../../storage/document-check.js";
import { mergeSpecs } from "../resolve/merge.js";
import { withOverride } from "../resolve/overrides.js";
import { type NormalSpec, normalise } from "../spec/normalise.js";
import type { Includer, Includes } from "./includes.js";
import { parentFiles } from "./parent-files.js";
import type { Source } from "./source.js";

/** What is done with `_flow` files. A spec that has their values already needs only their guards, or nothing. */
export type Parents = "merge" | "guard" | "skip";

/** A spec with its includes, then the `_flow` files above it, then the overrides. */
export async function assemble(
  document: Placed,
  { file, baseDir, set, ignoreFlowPy }: Source,
  includes: Includes,
  parents: Parents,
): Promise<NormalSpec> {
  const override = (spec: NormalSpec, written: string): NormalSpec => withOverride(spec, written, baseDir);
  const ofIncludes = (written: string): boolean => /^includes\b/.test(written);
  const overrides = set.filter((written) => !ofIncludes(written));
  const overrideIfItFits = (spec: NormalSpec, written: string): NormalSpec => {
    try {
      return override(spec, written);
    } catch {
      // It may name a task that is yet to be included. If it is wrong, the last pass says so.
      return spec;
    }
  };
  // Guards see the overrides, or else one flag would undo a lock.
  const chainOf = (soFar: NormalSpec): Includer[] => [
    { file: file ?? join(baseDir, "<spec>"), spec: () => overrides.reduce(overrideIfItFits, soFar) },
  ];

  const isPython = file?.endsWith(".py") ?? false;
  const own = set.filter(ofIncludes).reduce(override, normalise(document, baseDir));
  let spec = await includes.merged(own, document, baseDir, chainOf);
  for (const parent of parents === "skip" ? [] : parentFiles(baseDir, isPython)) {
    if (includes.has(parent) || (ignoreFlowPy && parent.endsWith(".py"))) continue;
    if (parent.endsWith(".py") && !isPython) {
      throw new InputError(
        `${parent} may be a guard, and it applies only to Python specs. ` +
          "List it in includes, put a _flow.ts or _flow.yaml beside it, or pass --ignore-flow-py.",
      );
    }
    const included = await includes.include(parent, baseDir, chainOf(spec));
    if (parents === "merge") spec = mergeSpecs(included, spec);
  }
  spec = overrides.reduce(override, spec);
  await includes.check(spec);
  return spec;
}
