import { InputError } from "../../core/errors.js";
import { isRecord } from "../../core/json.js";
import { plural } from "../../core/text.js";
import { depthInData, isData, type Path } from "../spec/live.js";
import { inCode, type NormalSpec, normalise } from "../spec/normalise.js";
import { keysOf, parseAssignment } from "./assignment.js";
import { dependenciesOf, isWholeValue, joinLists } from "./merge.js";

type Change = (current: unknown, path: Path) => unknown;

/** The record that a name or a count is short for. */
function spelledOut(value: unknown, path: Path): unknown {
  if (value == null) return {};
  if (typeof value === "object" || depthInData(path) > 0) return value;
  const field = path.at(-1);
  if (field === "epochs") return { epochs: value };
  if (field === "sandbox") return { type: value };
  const isNamed = path.slice(-2).some((key) => ["model", "model_roles", "solver", "scorer"].includes(String(key)));
  return isNamed && typeof value === "string" ? { name: value } : value;
}

function changed(label: string, value: unknown, keys: readonly string[], change: Change, path: Path = []): unknown {
  const [key, ...rest] = keys;
  if (key === undefined) return change(value, path);
  const here = path.join(".");
  if (Array.isArray(value)) {
    const index = /^\d+$/.test(key) ? Number(key) : value.length;
    if (index < value.length) return value.with(index, changed(label, value[index], rest, change, [...path, index]));
    throw new InputError(`${label}  ${here} is a list of ${plural(value.length, "item")}. Name one, from ${here}[0].`);
  }
  const fields = spelledOut(value, path);
  if (!isData(fields, path)) throw new InputError(`${label}  ${here} has no fields to set. Set ${here} itself.`);
  const current = Object.hasOwn(fields, key) ? fields[key] : undefined;
  const copy = { ...fields, [key]: changed(label, current, rest, change, [...path, key]) };
  if (copy[key] === null && depthInData(path) < 0) delete copy[key];
  return copy;
}

/** Lets an override written for one generation of names reach a spec written in the other. */
function aligned(spec: NormalSpec, keys: string[], value: unknown): [NormalSpec, string[]] {
  const [first, second, ...rest] = keys;
  if (first === "config") return [spec, ["defaults", ...keys]];
  if (first === "options" && second === "bundle_url_map") return [spec, [first, "bundle_url_mappings", ...rest]];
  if (first !== "dependencies") return [spec, keys];
  const asObject = { ...spec, dependencies: dependenciesOf(spec.dependencies) };
  if (second !== undefined) return [/^\d+$/.test(second) ? spec : asObject, keys];
  const namesPackages = typeof value !== "object" || Array.isArray(value);
  if (!isRecord(spec.dependencies) || !namesPackages) return [spec, keys];
  const dependencies = { additional_dependencies: [], ...asObject.dependencies };
  return [{ ...spec, dependencies }, [first, "additional_dependencies"]];
}

/** One `--set`. A list replaces a list, null unsets, and any other value is added to a list or replaces the rest. */
export function withOverride(original: NormalSpec, written: string, folder: string): NormalSpec {
  const { name, text, value } = parseAssignment("--set", written);
  const label = `--set ${name}`;
  if (typeof value === "string" && /^(\{\s*["']|\[\s*["'{])/.test(text)) {
    throw new InputError(`${label}  The value is not valid JSON. Use double quotes in it, and single ones around it.`);
  }
  const [spec, keys] = aligned(original, keysOf(name), value);
  const attempt = (reading: unknown): NormalSpec => {
    const change: Change = (current, path) => {
      if (!Array.isArray(current) || Array.isArray(reading) || reading === null || isWholeValue(path)) return reading;
      return joinLists(
        current,
        [keys.join() === "tasks" && typeof reading === "string" ? { name: reading } : reading],
        path,
      );
    };
    return normalise(inCode(label, changed(label, spec, keys, change)), folder);
  };
  // The field decides whether 3.10 is a number or text, and whether it starts a list.
  const scalars = typeof value === "object" ? [value] : [...new Set([value, text])];
  const readings = Array.isArray(value) ? scalars : [...scalars, ...scalars.map((each) => [each])];
  let fault: unknown;
  for (const reading of readings) {
    try {
      return attempt(reading);
    } catch (error) {
      fault ??= error;
    }
  }
  throw fault;
}
