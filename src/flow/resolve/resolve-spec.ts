import { type ResolveOptions, sourceOf } from "../load/load-spec.js";
import type { FlowSpec } from "../spec/spec.js";
import type { ResolvedSpec, SettledSpec } from "./resolved.js";
import { settle, withLogDir } from "./settle.js";

/** As `resolveSpec`, for a spec that is only to be shown, and so needs no `log_dir`. */
export async function settleSpec(spec: FlowSpec, options: ResolveOptions = {}): Promise<SettledSpec> {
  return settle(await sourceOf(spec, options), process.env.INSPECT_EVAL_MODEL);
}

/** Applies includes, `_flow` files, overrides, templates and defaults, to a spec from code or from `loadSpec`. */
export async function resolveSpec(spec: FlowSpec, options: ResolveOptions = {}): Promise<ResolvedSpec> {
  return withLogDir(await settleSpec(spec, options));
}
