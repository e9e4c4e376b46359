import { existsSync } from "node:fs";
import { basename, dirname, extname } from "node:path";
import { InputError, messageOf } from "../../core/errors.js";
import type { JsonObject } from "../../core/json.js";
import { placedError } from "../../jobs/error-place.js";
import { readText } from "../../storage/decode.js";
import { definitionOf } from "../definition.js";
import { ScanJob } from "./define-scan.js";
import { anchored } from "./layers.js";
import { loadScannerFile, type NamedScanner, nameScanners } from "./named-scanners.js";
import type { Scanners, ScanSettings } from "./settings.js";

export interface LoadedJob {
  settings: ScanSettings;
  scanners: NamedScanner[];
}

export const stemOf = (file: string): string => basename(file, extname(file));

function exportedScanners(file: string, module: Record<string, unknown>): Promise<NamedScanner[]> {
  const exports = new Map<string, string>();
  for (const [name, value] of Object.entries(module)) {
    const definition = definitionOf(value);
    // `export default gaveUp` beside `export const gaveUp` is one scanner, and must not be paid for twice.
    const isRepeat = name === "default" && Object.values(module).filter((other) => other === value).length > 1;
    if (definition && !isRepeat) exports.set(name === "default" ? (definition.name ?? stemOf(file)) : name, name);
  }
  const scanners = Object.fromEntries([...exports].map(([key, name]) => [key, module[name]])) as Scanners;
  return nameScanners(scanners, (key) => ({ file, export: exports.get(key) ?? key }));
}

function refuseArguments(file: string, args: JsonObject): void {
  const [name] = Object.keys(args);
  if (name)
    throw new InputError(`${file} takes no argument "${name}". Export defineScan(({ args }) => ...) to use -S.`);
}

async function fromModule(file: string, args: JsonObject): Promise<LoadedJob> {
  const module = await loadScannerFile(file);
  const jobs = Object.keys(module).filter((name) => module[name] instanceof ScanJob);
  const name = jobs.includes("default") ? "default" : jobs[0];
  if (name === undefined) {
    refuseArguments(file, args);
    const scanners = await exportedScanners(file, module);
    if (scanners.length > 0) return { settings: {}, scanners };
    throw new InputError(
      `${file} exports no scanner. Export what scanner(), llmScanner(), grepScanner() or defineScan() returns.`,
    );
  }
  if (name !== "default" && jobs.length > 1)
    throw new InputError(`${file} exports several jobs. Make one the default.`);
  const written = await (module[name] as ScanJob).settings(args, await readText(file)).catch((error: unknown) => {
    throw placedError(file, error);
  });
  const { scanners, ...settings } = anchored(written, dirname(file));
  if (!scanners) return { settings, scanners: await exportedScanners(file, module) };
  const siblings = (place: string): string[] => Object.keys(scanners).filter((other) => other !== place);
  const named = await nameScanners(scanners, (place) => ({ file, export: name, siblings: siblings(place) }));
  return { settings, scanners: named.map((each) => ({ args, ...each })) };
}

/** A file of exported scanners, a module with a `defineScan` job, or a job in YAML or JSON. */
export async function loadJobFile(file: string, args: JsonObject, warn: (message: string) => void): Promise<LoadedJob> {
  if (!existsSync(file)) throw new InputError(`${file} does not exist.`);
  if (!/\.(ya?ml|json)$/i.test(file)) return fromModule(file, args);
  refuseArguments(file, args);
  const { readYamlJob } = await import("./yaml-job.js");
  const { scanners = [], ...settings } = await readYamlJob(file, warn);
  const named = await nameScanners(scanners).catch((error: unknown) => {
    throw new InputError(`${file}  ${messageOf(error)}`, { cause: error });
  });
  return { settings, scanners: named };
}
