import { existsSync, mkdirSync, readdirSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../core/errors.js";
import { packageEntry } from "../../jobs/load-module.js";
import { localPath } from "../../storage/files.js";
import { readJsonFile } from "../../storage/versioned.js";
import { type Watchers, withoutKeys } from "../python/driver.js";
import { nameOf } from "../python/route.js";
import { isFileName } from "../resolve/paths.js";
import type { ResolvedSpec, ResolvedTask } from "../resolve/resolved.js";
import { cachedEnvironment, type Environment } from "./cached.js";
import { isFolder, listed, NPM } from "./recipe.js";
import { runTool } from "./tool.js";

const INQUEST = fileURLToPath(new URL("../../..", import.meta.url));
const FLAGS = "--ignore-scripts --no-audit --no-fund --install-links --legacy-peer-deps --loglevel=error".split(" ");

interface Manifest {
  version?: string;
  dependencies?: Record<string, string>;
  packages?: Record<string, { version?: string }>;
}

const manifestIn = (folder: string, name = "package.json"): Manifest => readJsonFile(join(folder, name)) ?? {};
const namesIn = (folder: string): string[] => Object.keys(manifestIn(folder).dependencies ?? {});

/** A local package is copied, so any change to it calls for another copy. */
function stateOf(path: string): unknown {
  if (!isFolder(path)) return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? null;
  const names = readdirSync(path).filter((name) => name !== "node_modules" && !name.startsWith("."));
  return names.map((name) => [name, stateOf(join(path, name))]);
}

async function build(folder: string, packages: string[], { signal, onNotice }: Watchers): Promise<string> {
  onNotice?.(withoutKeys(`Installing ${packages.join(", ")} with npm in ${folder}`, {}));
  writeFileSync(join(folder, "package.json"), "{}");
  await runTool("npm", ["install", ...FLAGS, "--", ...packages], { cwd: folder, signal });
  // Tasks must share the running copy's gateway.
  rmSync(join(folder, "node_modules/inquest"), { recursive: true, force: true });
  symlinkSync(INQUEST, join(folder, "node_modules/inquest"), "junction");
  for (const name of namesIn(folder)) {
    // NODE_PATH is searched as by require(), which cannot find a package that exports only for import.
    const [entry, link] = [await packageEntry(name, folder), join(folder, "entries", name)];
    mkdirSync(dirname(link), { recursive: true });
    if (entry) symlinkSync(entry, link);
  }
  const installed = Object.entries(manifestIn(folder, "package-lock.json").packages ?? {}).filter(([path]) => path);
  return installed.map(([path, { version }]) => `${path.replace(/.*node_modules\//, "")}@${version}\n`).join("");
}

/** A spec's `npm:` dependencies, installed apart from its project. */
export async function npmEnvironment(spec: ResolvedSpec, watchers: Watchers): Promise<Environment | undefined> {
  const written = listed(spec.dependencies).flatMap((name) => (name.startsWith(NPM) ? name.slice(NPM.length) : []));
  if (written.length === 0) return undefined;
  const isLocal = (name: string): boolean => /^[./~]/.test(name);
  const packages = written.map((name) => (isLocal(name) ? localPath(name, spec.source.baseDir) : name));
  const absent = packages.find((name) => isLocal(name) && !existsSync(name));
  if (absent) throw new InputError(`The dependency ${absent} does not exist. Its path starts at the spec's folder.`);
  const inputs = { packages, local: packages.filter(isLocal).map(stateOf), inquest: INQUEST };
  const isIntact = (folder: string): boolean => existsSync(join(folder, "node_modules"));
  return cachedEnvironment(inputs, isIntact, (folder) => build(folder, packages, watchers));
}

export const nodePathOf = ({ folder }: Environment): string =>
  [join(folder, "entries"), join(folder, "node_modules")].join(delimiter);

/** A file finds its project's packages first, so another version there would run in place of the spec's. */
export function refuseShadowed(tasks: readonly ResolvedTask[], { folder }: Environment): void {
  const files = new Set(tasks.flatMap((task) => nameOf(task) ?? []).filter(isFileName));
  for (const name of namesIn(folder)) {
    const wanted = manifestIn(join(folder, "node_modules", name)).version;
    for (const file of files) {
      let [above, found] = [file, ""];
      while (!existsSync(found) && above !== dirname(above)) {
        above = dirname(above);
        found = join(above, "node_modules", name);
      }
      const { version = wanted } = manifestIn(found);
      if (version !== wanted)
        throw new InputError(`${file} would import ${name} ${version} from ${found}, not ${wanted}. Make them agree.`);
    }
  }
}
