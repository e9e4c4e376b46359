import { loadSpec } from "../../flow/load/load-spec.js";
import { shownResolved, shownSpec, yamlOf } from "../../flow/record/shown.js";
import { settleSpec } from "../../flow/resolve/resolve-spec.js";
import type { OutputFlags } from "../flags.js";
import { printJson, reserveStdout, warn, write } from "../output.js";
import { type SpecFlags, specOptions } from "./spec-flags.js";

export async function config(file: string, flags: SpecFlags & OutputFlags & { resolve?: boolean }): Promise<void> {
  reserveStdout();
  const spec = await loadSpec(file, specOptions(flags));
  const settled = flags.resolve ? await settleSpec(spec) : undefined;
  for (const warning of settled?.warnings ?? []) warn(warning);
  if (settled?.execution_type === "venv" && !settled.python_version) {
    const { defaultPythonVersion } = await import("../../flow/isolate/python-for.js");
    settled.python_version = await defaultPythonVersion(settled);
  }
  const shown = settled ? shownResolved(settled) : shownSpec(spec);
  await (flags.json ? printJson(shown) : write(yamlOf(shown)));
}
