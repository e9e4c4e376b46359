import { extname } from "node:path";
import { InputError, messageOf } from "../../core/errors.js";
import { canNameFile, fileIdentity } from "../../core/file-name.js";
import { isRecord } from "../../core/json.js";
import { rejectUnknownOptions, suggest } from "../../core/suggest.js";
import type { Origin } from "../../jobs/fingerprint.js";
import { loadModule, MODULE_EXTENSIONS } from "../../jobs/load-module.js";
import { type AnyScanner, type Definition, definitionOf } from "../definition.js";
import { builtIn } from "./built-in.js";
import type { ScannerSpec, Scanners } from "./settings.js";

export interface NamedScanner {
  /** Names its results and its Parquet file. */
  key: string;
  name: string;
  version: number;
  scanner: AnyScanner;
  definition: Definition;
  origin?: Origin;
  /** What the function that made it was called with. */
  args?: object;
}

type Unkeyed = Omit<NamedScanner, "key">;
type Module = Record<string, unknown>;

export function isSpec(scanner: unknown): scanner is ScannerSpec {
  return isRecord(scanner) && typeof scanner.name === "string";
}

export function loadScannerFile(file: string): Promise<Module> {
  if (MODULE_EXTENSIONS.includes(extname(file))) return loadModule(file);
  const hint =
    extname(file) === ".py" ? "Inquest does not run Python scanners." : "To scan transcripts, name them with -T.";
  throw new InputError(`${file} is not a TypeScript or JavaScript file, or a YAML or JSON job. ${hint}`);
}

function described(scanner: unknown, label: string, fallbackName?: string): Unkeyed {
  const definition = definitionOf(scanner);
  if (!definition)
    throw new InputError(`${label} is not a scanner. Make it with scanner(), llmScanner() or grepScanner().`);
  const name = definition.name ?? fallbackName ?? definition.kind;
  return { name, version: definition.version ?? 0, scanner: scanner as AnyScanner, definition };
}

async function fromFile({ name, params = {} }: ScannerSpec, file: string, module: Module): Promise<Unkeyed> {
  const exported = module[name];
  if (exported === undefined)
    throw new InputError(`${file} does not export "${name}". ${suggest(name, Object.keys(module))}`);
  const isFactory = typeof exported === "function" && !definitionOf(exported);
  if (!isFactory && Object.keys(params).length > 0) {
    throw new InputError(`"${name}" in ${file} takes no params. Export a function of them that returns a scanner.`);
  }
  const scanner = isFactory ? await exported(params) : exported;
  return { ...described(scanner, `"${name}" in ${file}`, name), origin: { file, export: name }, args: params };
}

async function fromSpec(spec: ScannerSpec, label: string, modules: Map<string, Module>): Promise<Unkeyed> {
  rejectUnknownOptions(label, spec, ["name", "file", "params", "version", "package_version"]);
  const { file } = spec;
  try {
    if (file) modules.set(file, modules.get(file) ?? (await loadScannerFile(file)));
    const made = file ? await fromFile(spec, file, modules.get(file) ?? {}) : described(await builtIn(spec), label);
    return { ...made, version: spec.version || made.version };
  } catch (error) {
    throw new InputError(`${label}: ${messageOf(error)}`, { cause: error });
  }
}

/** Builds each scanner and gives it its key: the map's, or in a list its name, with _1, _2 on repeats. */
export async function nameScanners(scanners: Scanners, originOf?: (place: string) => Origin): Promise<NamedScanner[]> {
  const modules = new Map<string, Module>();
  const named: NamedScanner[] = [];
  for (const [place, scanner] of Object.entries(scanners)) {
    const given = Array.isArray(scanners) ? undefined : place;
    const label = given === undefined ? `scanners[${place}]` : `Scanner "${given}"`;
    const made = isSpec(scanner) ? await fromSpec(scanner, label, modules) : described(scanner, label, given);
    let key = given ?? made.name;
    for (let repeat = 1; given === undefined && named.some((other) => other.key === key); repeat++) {
      key = `${made.name}_${repeat}`;
    }
    named.push({ ...made, key, origin: made.origin ?? originOf?.(place) });
  }
  return named;
}

export function checkKeys(scanners: readonly NamedScanner[]): void {
  const seen = new Set<string>();
  for (const { key } of scanners) {
    if (!canNameFile(key)) {
      throw new InputError(
        `The scanner key "${key}" cannot name a file. Keep it short, start with a letter, and use no / \\ : * or ?.`,
      );
    }
    if (seen.has(fileIdentity(key))) throw new InputError(`Two scanners have the key "${key}". Rename one.`);
    seen.add(fileIdentity(key));
  }
}
