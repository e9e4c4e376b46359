import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { InputError } from "../../core/errors.js";
import { sha256 } from "../../core/hash.js";
import { decodeText } from "../../storage/decode.js";
import type { FlowDependencies } from "../spec/spec.js";
import { lockOf } from "./uv-lock.js";

export const NPM = "npm:";
const PROJECT_FILES = ["pyproject.toml", "uv.lock", "setup.py", "setup.cfg", ".python-version"];

/** All that determines a Python environment. */
export interface Recipe {
  python?: string;
  /** A pyproject.toml, or a file of requirements. */
  file?: string;
  syncArgs: string[];
  packages: string[];
  /** Installed only if nothing above brings them, so that a pin or a local package wins over PyPI's. */
  inferred: string[];
  /** By path, hashes of the files that say what to install. */
  contents: Record<string, string>;
}

export const isProject = (file: string): boolean => basename(file) === "pyproject.toml";
export const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
/** Without extras, as in `./pkg[gpu]`. */
export const pathOf = (dependency: string): string => dependency.replace(/\[[^\]]*\]$/, "");

export const listed = (dependencies: FlowDependencies = {}): string[] =>
  [dependencies.additional_dependencies ?? []].flat();

const wordsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));

function nearestFile(folder: string): string | undefined {
  const [project, requirements] = [join(folder, "pyproject.toml"), join(folder, "requirements.txt")];
  // One that only configures tools has nothing to install.
  if (existsSync(project) && /^\[project[\].]/m.test(readFileSync(project, "utf8"))) return project;
  if (existsSync(requirements)) return requirements;
  return dirname(folder) === folder ? undefined : nearestFile(dirname(folder));
}

function addContents(path: string, contents: Recipe["contents"], isRequirements = false): void {
  if (path in contents || !existsSync(path)) return;
  if (isFolder(path)) {
    for (const name of PROJECT_FILES) addContents(join(path, name), contents);
    return;
  }
  const bytes = readFileSync(path);
  contents[path] = sha256(bytes);
  if (!isRequirements) return;
  const named = /^(?:(?:-[rc]|--requirement|--constraint)[ =]*(\S+)|(?:-e +)?([./]\S*))/gm;
  for (const [, nested, local = ""] of decodeText(bytes, path).matchAll(named))
    addContents(resolve(dirname(path), nested ?? pathOf(local)), contents, nested !== undefined);
}

export function recipeOf(
  folder: string,
  inferred: string[],
  dependencies: FlowDependencies = {},
  python?: string,
): Recipe {
  const { dependency_file: given, uv_sync_args: args } = dependencies;
  const file =
    given === "no_file" || given === "none" ? undefined : !given || given === "auto" ? nearestFile(folder) : given;
  const packages = listed(dependencies).filter((name) => !name.startsWith(NPM));
  const paths = [...(file ? [file] : []), ...packages.filter((name) => isAbsolute(name)).map(pathOf)];
  const absent = paths.find((path) => !existsSync(path));
  if (absent) throw new InputError(`The dependency ${absent} does not exist. Its path starts at the spec's folder.`);
  const syncArgs = typeof args === "string" ? wordsOf(args) : [...(args ?? [])];
  if (syncArgs.length > 0 && !(file && isProject(file)))
    throw new InputError("uv_sync_args needs a pyproject.toml as the dependency file. Add one, or remove it.");
  const contents: Recipe["contents"] = {};
  for (const path of paths) addContents(isProject(path) ? dirname(path) : path, contents, path === file);
  if (file && isProject(file)) addContents(lockOf(file), contents);
  return { python, file, syncArgs, packages, inferred, contents };
}
