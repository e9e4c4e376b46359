import { readFileSync, statSync } from "node:fs";
import { dirname, extname, join, resolve } from "node:path";
import { keyOf, sha256 } from "../core/hash.js";
import { readText } from "../storage/decode.js";
import type { Origin } from "./fingerprint.js";
import { MODULE_EXTENSIONS } from "./load-module.js";
import { outline, type Part } from "./module-outline.js";

function localFile(from: string, specifier: string): string | undefined {
  if (!/^[./]/.test(specifier)) return undefined;
  const path = resolve(dirname(from), specifier);
  const candidates = [
    path,
    path.replace(/\.([mc]?)js$/, ".$1ts"),
    ...MODULE_EXTENSIONS.flatMap((extension) => [path + extension, join(path, `index${extension}`)]),
  ];
  return candidates.find((candidate) => statSync(candidate, { throwIfNoEntry: false })?.isFile());
}

/** The parts that an export depends on, and the bare statements that touch those, such as `words.push("x")`. */
function reachable(parts: readonly Part[], name: string): Part[] {
  const roots = parts.filter(({ exports }) => exports.includes(name));
  if (roots.length === 0) return [...parts];
  const reached = new Set(roots);
  for (const { uses, declares, imports } of reached) {
    for (const other of parts) {
      const isBare = other.declares.length === 0 && other.exports.length === 0;
      const touches = isBare && imports.length === 0 && declares.some((declared) => other.uses.has(declared));
      if (touches || other.declares.some((declared) => uses.has(declared))) reached.add(other);
    }
  }
  return parts.filter((part) => reached.has(part));
}

/**
 * A hash of the code that an export can run: its own, and all that it uses in its module and in local modules. Layout,
 * comments and the module's other exports do not count. It cannot see packages, or files that the code reads.
 */
export async function codeBehind(origin: Origin, visited = new Set<string>()): Promise<string> {
  const { file, export: name, siblings = [] } = origin;
  if (visited.has(`${file}@${name}`)) return "";
  visited.add(`${file}@${name}`);
  if (!MODULE_EXTENSIONS.includes(extname(file))) return sha256(readFileSync(file));
  const source = await readText(file);
  let parts: Part[];
  try {
    parts = outline(source, siblings);
  } catch {
    // The loader took syntax that this parser does not, so any edit to the file counts.
    return sha256(source);
  }
  const shapes: string[] = [];
  for (const { shape, imports } of reachable(parts, name)) {
    shapes.push(shape);
    for (const { specifier, name: imported } of imports) {
      const local = localFile(file, specifier);
      shapes.push(local ? await codeBehind({ file: local, export: imported, siblings }, visited) : specifier);
    }
  }
  return keyOf(shapes);
}
