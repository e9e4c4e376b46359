import { dirname } from "node:path";
import { InputError } from "../../core/errors.js";
import { definedOnly, isRecord, type JsonObject } from "../../core/json.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { localPath } from "../../storage/files.js";
import { originalOf, requireComplete, splitStamp } from "../record/stamp.js";
import { isRemote } from "../resolve/paths.js";
import { timestamp } from "../resolve/templates.js";
import { inCode, type NormalSpec } from "../spec/normalise.js";
import type { FlowSpec } from "../spec/spec.js";
import { assemble } from "./assemble.js";
import { Includes } from "./includes.js";
import { asLoaded, asWritten } from "./loaded.js";
import type { Source } from "./source.js";

export interface LoadOptions {
  /** For specs that are functions. One that no spec uses is an error. */
  vars?: JsonObject;
  /** @internal Variables from the environment, which need not be meant for this spec. */
  ambientVars?: JsonObject;
  /** Overrides such as "options.limit=10". The options below win over them. */
  set?: readonly string[];
  limit?: number;
  /** Relative to the working folder. */
  logDir?: string;
  logDirCreateUnique?: boolean;
  logDirAllowDirty?: boolean;
  venv?: boolean;
  /** Goes on without the `_flow.py` files above the spec, and so without any guard in them. */
  ignoreFlowPy?: boolean;
  /** Told what is being installed, and what Python prints. */
  onNotice?: (message: string) => void;
}

export interface ResolveOptions extends LoadOptions {
  /** Where relative paths and the search for `_flow` files start: by default a loaded spec's folder, or the working one. */
  baseDir?: string;
}

export const LOAD_OPTIONS =
  "vars ambientVars set limit logDir logDirCreateUnique logDirAllowDirty venv ignoreFlowPy onNotice".split(" ");

type Assembled = Source & { spec: NormalSpec };

function overridesOf({ set = [], limit, logDir, logDirCreateUnique, logDirAllowDirty, venv }: LoadOptions): string[] {
  const dedicated = definedOnly({
    log_dir: logDir && !isRemote(logDir) ? localPath(logDir) : logDir,
    log_dir_create_unique: logDirCreateUnique,
    execution_type: venv === undefined ? undefined : venv ? "venv" : "inproc",
    "options.limit": limit,
    "options.log_dir_allow_dirty": logDirAllowDirty,
  });
  return [...[set].flat(), ...Object.entries(dedicated).map(([field, value]) => `${field}=${JSON.stringify(value)}`)];
}

function requireUsed(includes: Includes, { vars = {} }: LoadOptions): void {
  const unused = Object.keys(vars).find((name) => !includes.uses(name));
  if (unused) throw new InputError(`No spec uses the variable "${unused}". See defineFlow(({ vars }) => ...).`);
}

async function fromFile(file: string, options: LoadOptions, earlier?: Source): Promise<Assembled> {
  const vars = { ...options.ambientVars, ...earlier?.vars, ...options.vars };
  const includes = new Includes(vars, options);
  const { document, stamp } = splitStamp(await includes.read(file, []));
  const original = earlier ? undefined : originalOf(file, document, stamp);
  if (original) return fromFile(original.file, options, original);
  requireComplete(document, stamp);
  const set = [...(earlier?.set ?? []), ...overridesOf(options)];
  const time = earlier?.time ?? timestamp(new Date());
  const source = { file, baseDir: dirname(file), vars, set, time, ignoreFlowPy: options.ignoreFlowPy };
  const spec = await assemble(document, source, includes, stamp ? "guard" : "merge");
  requireUsed(includes, options);
  return { ...source, spec };
}

/** A file's spec, with its includes, `_flow` files, overrides and templates applied, but not yet its defaults. */
export async function loadSpec(file: string, options: LoadOptions = {}): Promise<FlowSpec> {
  rejectUnknownOptions("loadSpec()", options, LOAD_OPTIONS);
  const { spec, ...source } = await fromFile(localPath(file), options);
  return asLoaded(spec, source);
}

/** Loads a spec's file again in the same way, in a process that its code could not be passed to. */
export async function reloadSpec(source: Source): Promise<Assembled> {
  return {
    ...(await fromFile(source.file ?? "", { ignoreFlowPy: source.ignoreFlowPy }, source)),
    baseDir: source.baseDir,
  };
}

/** A spec with its includes and overrides, and with its templates still to fill, since `log_dir` may yet change. */
export async function sourceOf(given: FlowSpec, options: ResolveOptions): Promise<Assembled> {
  rejectUnknownOptions("A flow", options, [...LOAD_OPTIONS, "baseDir"]);
  if (!isRecord(given))
    throw new InputError("A spec is an object such as { log_dir, tasks }. For a file, use loadSpec().");
  const { written, source: earlier } = asWritten(given);
  const source = {
    file: earlier?.file,
    edited: earlier?.edited,
    baseDir: localPath(options.baseDir ?? earlier?.baseDir ?? "."),
    vars: { ...options.ambientVars, ...earlier?.vars, ...options.vars },
    set: overridesOf(options),
    ignoreFlowPy: options.ignoreFlowPy ?? earlier?.ignoreFlowPy,
    time: earlier?.time ?? timestamp(new Date()),
  };
  const includes = new Includes(source.vars, options);
  const spec = await assemble(inCode(source.file ?? "The spec", written), source, includes, earlier ? "skip" : "merge");
  if (!earlier) requireUsed(includes, options);
  return { ...source, set: [...(earlier?.set ?? []), ...source.set], spec };
}
