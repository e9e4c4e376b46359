import { statSync } from "node:fs";
import { extname } from "node:path";
import { InputError, messageOf } from "../../core/errors.js";
import { isRecord } from "../../core/json.js";
import { loadModule, MODULE_EXTENSIONS } from "../../jobs/load-module.js";
import { readText } from "../../storage/decode.js";
import { readDocument } from "../../storage/document.js";
import type { Placed } from "../../storage/document-check.js";
import { asMeant, refuseBareNo } from "../../storage/document-spellings.js";
import type { FlowContext } from "../define-flow.js";
import type { PythonReading } from "../python/spec-file.js";
import { mapLeaves, type Path } from "../spec/live.js";
import { inCode } from "../spec/normalise.js";
import { type FlowSpec, specSchema } from "../spec/spec.js";

const DOCUMENT_EXTENSIONS = [".yaml", ".yml", ".json"];
export const SPEC_EXTENSIONS = [...MODULE_EXTENSIONS, ...DOCUMENT_EXTENSIONS];

export interface SpecFile extends Placed {
  /** The source of a spec that is a function, and so may use `vars`. */
  code?: string;
  /** Checks the whole spec, once that is assembled from `files`. */
  check?(spec: FlowSpec, files: string[]): Promise<unknown>;
}

/** Fields that are text even when they look like a number, as 3.10 does. */
function isText(path: Path): boolean {
  const field = path.join(".");
  return /^(python_version|log_dir|options\.eval_set_id|env\..*)$|(^|\.)config\.extra_headers\.[^.]+$/.test(field);
}

const isArgument = (path: Path): boolean => path.some((key) => /^(\w+_)?args$|^extra_body$/.test(String(key)));

async function fromDocument(file: string): Promise<SpecFile> {
  const document = await readDocument(file);
  const { value, place, spelling } = document;
  const spelt = mapLeaves(value ?? {}, (leaf, path) => {
    // JSON's NaN is read as null, which would drop the setting in silence.
    if (leaf === null && spelling(path) === "NaN") {
      throw new InputError(`${place(path)}  NaN is not a value. Write a number, or null.`);
    }
    if (isArgument(path)) refuseBareNo(document, leaf, path);
    if (typeof leaf !== "number" && typeof leaf !== "boolean") return leaf;
    const typed = (): string => spelling(path) ?? String(leaf);
    if (isText(path)) return typed();
    // As a number, the id 007 would name another sample.
    const isId = path.slice(-2).includes("sample_id") && (/^0\d/.test(typed()) || !Number.isSafeInteger(leaf));
    return isId && typeof leaf === "number" ? typed() : leaf;
  });
  return { value: asMeant(spelt, specSchema), place };
}

async function fromModule(file: string, context: () => FlowContext): Promise<SpecFile> {
  const { default: definition } = await loadModule(file);
  if (isRecord(definition)) return inCode(file, definition);
  if (typeof definition !== "function") {
    throw new InputError(`${file} exports no spec. Write: export default defineFlow({ log_dir, tasks }).`);
  }
  const given = context();
  let built: unknown;
  try {
    built = await definition(given);
  } catch (error) {
    throw new InputError(`${file}  ${messageOf(error)}`, { cause: error });
  }
  // A guard has nothing to add, but a spec that forgot its `return` would run nothing.
  if (built === undefined && Object.keys(given.including).length === 0) {
    throw new InputError(`${file}  Its function returns no spec. Return one, such as { log_dir, tasks }.`);
  }
  return { ...inCode(file, built ?? {}), code: await readText(file) };
}

/** What a spec file holds, not yet checked. `from` is the place that names it. */
export async function readSpecFile(
  file: string,
  context: () => FlowContext,
  reading: PythonReading,
  from?: string,
): Promise<SpecFile> {
  const named = from ? `${from}  ${file}` : file;
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile())
    throw new InputError(`${named} ${stats ? "is a folder. Name a spec in it" : "does not exist"}.`);
  const extension = extname(file).toLowerCase();
  if (DOCUMENT_EXTENSIONS.includes(extension)) return fromDocument(file);
  if (MODULE_EXTENSIONS.includes(extension)) return fromModule(file, context);
  if (extension === ".py") {
    const { vars, including } = context();
    return (await import("../python/spec-file.js")).readPythonSpec(file, vars, including, reading);
  }
  throw new InputError(`${named} is no spec. A spec's name ends in .ts, .js, .yaml, .json or .py.`);
}
