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

const isImport = ({ imports, uses }: Part): boolean => imports.length > 0 && uses.size === 0;
const isBare = ({ declares, exports }: Part): boolean => declares.length === 0 && exports.length === 0;

/** `roots`, and the parts that declare what those use. */
function withDeclarations(parts: readonly Part[], roots: Iterable<Part>): Set<Part> {
  const reached = new Set(roots);
  for (const { uses } of reached) {
    for (const other of parts) if (other.declares.some((declared) => uses.has(declared))) reached.add(other);
  }
  return reached;
}

/**
 * The parts that an export depends on, with the bare statements that can reach those, such as `words.push("x")` or
 * `fill()`, and the imports that are there for their effects.
 */
function reachable(parts: readonly Part[], name: string): Part[] {
  const roots = parts.filter(({ exports }) => exports.includes(name));
  if (roots.length === 0) return [...parts];
  const effects = parts.filter(isBare).map((part) => ({ part, touched: [...withDeclarations(parts, [part])] }));
  const reached = withDeclarations(parts, roots);
  for (let size = 0; size < reached.size; ) {
    size = reached.size;
    for (const { part, touched } of effects) {
      const counts = part.imports.length > 0 || touched.some((each) => !isImport(each) && reached.has(each));
      if (counts) for (const each of touched) reached.add(each);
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
