import { dirname } from "node:path";
import { InputError } from "../../core/errors.js";
import type { JsonObject } from "../../core/json.js";
import { readText } from "../../storage/decode.js";
import { pythonForSpec } from "../isolate/python-for.js";
import type { SpecFile } from "../load/spec-file.js";
import { withoutCode } from "../record/shown.js";
import { dependenciesOf } from "../resolve/merge.js";
import { inCode } from "../spec/normalise.js";
import type { FlowSpec } from "../spec/spec.js";
import { drive, type Watchers } from "./driver.js";

export interface PythonReading extends Watchers {
  venv?: boolean;
}

const forPython = (spec: FlowSpec): FlowSpec =>
  withoutCode({ ...spec, dependencies: spec.dependencies ? dependenciesOf(spec.dependencies) : undefined });

/** Runs a spec of Inspect Flow's for its fields. Its includes, defaults and templates are then applied as any other's. */
export async function readPythonSpec(
  file: string,
  vars: JsonObject,
  specs: Record<string, FlowSpec>,
  reading: PythonReading,
): Promise<SpecFile> {
  const code = await readText(file);
  const including = Object.fromEntries(Object.entries(specs).map(([path, spec]) => [path, forPython(spec)]));
  const ask = async <T>(request: { operation: string; spec?: FlowSpec; files?: string[] }): Promise<T> => {
    try {
      const python = await pythonForSpec(dirname(file), code, reading);
      const result = await drive<T>(python, { ...request, file, vars, including }, {}, reading);
      if (result === undefined) throw new InputError("Python was interrupted.");
      return result;
    } catch (error) {
      if (!(error instanceof InputError) || error.message.startsWith(file)) throw error;
      throw new InputError(`${file}  ${error.message}`, { cause: error.cause });
    }
  };
  const { spec, has_checks } = await ask<{ spec: object; has_checks: boolean }>({ operation: "read_spec" });
  const check = (whole: FlowSpec, files: string[]) => ask({ operation: "check_spec", spec: forPython(whole), files });
  return { ...inCode(file, spec), code, check: has_checks ? check : undefined };
}
