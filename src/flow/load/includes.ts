import { existsSync, realpathSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../core/errors.js";
import type { JsonObject } from "../../core/json.js";
import type { Placed } from "../../storage/document-check.js";
import { localPath } from "../../storage/files.js";
import type { PythonReading } from "../python/spec-file.js";
import { requireComplete, splitStamp } from "../record/stamp.js";
import { mergeSpecs } from "../resolve/merge.js";
import { rebased } from "../resolve/paths.js";
import { type NormalSpec, normalise } from "../spec/normalise.js";
import { readSpecFile, type SpecFile } from "./spec-file.js";

/** A spec whose includes are being read, with what it has of them so far. */
export interface Includer {
  file: string;
  spec(): NormalSpec;
}

/** Links aside, so that a file is known again under another name. */
const identity = (file: string): string => (existsSync(file) ? realpathSync(file) : file);

/** Reads the files of one spec, each once. */
export class Includes {
  readonly #loaded = new Map<string, NormalSpec>();
  readonly #readVars = new Set<string | symbol>();
  readonly #checks: NonNullable<SpecFile["check"]>[] = [];
  #code = "";

  constructor(
    readonly vars: JsonObject,
    private readonly reading: PythonReading = {},
  ) {}

  /** Whether any spec has read this variable, or might on another branch. */
  uses(name: string): boolean {
    return this.#readVars.has(name) || this.#code.split(/[^\w-]+/).includes(name);
  }

  /** Runs the checks that the files have for the whole spec. */
  async check(spec: NormalSpec): Promise<void> {
    for (const check of this.#checks) await check(spec, [...this.#loaded.keys()]);
  }

  has(file: string): boolean {
    return this.#loaded.has(identity(file));
  }

  async read(file: string, chain: readonly Includer[], from?: string): Promise<SpecFile> {
    const context = () => ({
      vars: new Proxy({ ...this.vars }, { get: (vars, name) => this.#readVars.add(name) && Reflect.get(vars, name) }),
      including: Object.fromEntries(chain.map((includer) => [includer.file, includer.spec()])),
    });
    const written = await readSpecFile(file, context, this.reading, from);
    if (written.check) this.#checks.push(written.check);
    this.#code += ` ${written.code ?? ""}`;
    this.#loaded.set(identity(file), {});
    return written;
  }

  /** A file's spec with its own includes, as it would be written in `folder`. */
  async include(file: string, folder: string, chain: readonly Includer[], from?: string): Promise<NormalSpec> {
    const files = chain.map((includer) => includer.file);
    if (files.some((other) => identity(other) === identity(file))) {
      throw new InputError(`${from}  The includes form a cycle: ${[...files, file].join(" → ")}. Remove one.`);
    }
    if (!this.has(file)) {
      const { document, stamp } = splitStamp(await this.read(file, chain, from));
      requireComplete(document, stamp);
      const own = normalise(document, dirname(file));
      const spec = await this.merged(own, document, dirname(file), (soFar) => [...chain, { file, spec: () => soFar }]);
      this.#loaded.set(identity(file), spec);
    }
    return rebased(this.#loaded.get(identity(file)) ?? {}, dirname(file), folder);
  }

  /** A spec over its includes, of which the earlier win. */
  async merged(
    { includes, ...own }: NormalSpec,
    { place }: Placed,
    folder: string,
    chainOf: (soFar: NormalSpec) => readonly Includer[],
  ): Promise<NormalSpec> {
    let spec: NormalSpec = own;
    for (const [index, entry] of (includes ?? []).entries()) {
      const soFar = spec;
      const at: Placed["place"] = (keys) => place(["includes", index, ...keys]);
      const path = typeof entry === "string" ? entry : "config_file_path" in entry ? entry.config_file_path : undefined;
      const inline = { value: entry, place: at };
      const included = await (path === undefined
        ? this.merged(normalise(inline, folder), inline, folder, (inner) => chainOf(mergeSpecs(inner, soFar)))
        : this.include(localPath(path, folder), folder, chainOf(soFar), at([])));
      spec = mergeSpecs(included, spec);
    }
    return spec;
  }
}
