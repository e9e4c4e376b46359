import { InputError } from "../../core/errors.js";
import { readRecords } from "../../storage/records.js";
import type { SpooledSample } from "../datasets/select.js";
import { checkSandbox } from "../sandboxes/open.js";
import type { SandboxSpec } from "../sandboxes/sandbox.js";

export type CheckedSandbox = Awaited<ReturnType<typeof checkSandbox>>;

export async function checkedSandboxes(
  own: SandboxSpec | undefined,
  spool: string,
  base: string,
): Promise<Map<string, CheckedSandbox>> {
  const checked = new Map<string, CheckedSandbox>();
  for await (const { sample } of readRecords<SpooledSample>(spool)) {
    const spec = sandboxFor(own, sample.sandbox);
    if (spec && !checked.has(JSON.stringify(spec))) checked.set(JSON.stringify(spec), await checkSandbox(spec, base));
    if (!spec && (sample.files || sample.setup))
      throw new InputError(`Sample ${sample.id} has files or a setup script, and so needs a "sandbox".`);
  }
  return checked;
}

const typeOf = (spec: SandboxSpec): string => (typeof spec === "string" ? spec : "type" in spec ? spec.type : spec[0]);

/** The task's type of sandbox holds for every sample, which may configure it or bring its own if there is none. */
export function sandboxFor(ofTask?: SandboxSpec, ofSample?: SandboxSpec): SandboxSpec | undefined {
  if (!ofTask || !ofSample) return ofTask ?? ofSample;
  return typeof ofSample !== "string" && typeOf(ofSample) === typeOf(ofTask) ? ofSample : ofTask;
}
