import { copyFile, mkdir, readdir, stat, symlink } from "node:fs/promises";
import { basename, dirname, join, relative } from "node:path";
import { isS3 } from "../../storage/location.js";
import { realPath } from "../../storage/within.js";
import type { Locations } from "../locations.js";

interface Tree {
  files: string[];
  /** Links that lead out of the opened folders. */
  outside: string[];
}

async function addTo(tree: Tree, locations: Locations, path: string, seen: Set<string>): Promise<void> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return void tree.files.push(path);
  if (seen.has(realPath(path))) return;
  seen.add(realPath(path));
  for (const entry of await readdir(path, { withFileTypes: true }).catch(() => [])) {
    const child = join(path, entry.name);
    if (entry.isFile()) tree.files.push(child);
    else if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
    else if (entry.isSymbolicLink() && !locations.contains(child)) tree.outside.push(child);
    else await addTo(tree, locations, child, seen);
  }
}

/**
 * A path that has all of `path` but for its links to the outside, since the readers follow every link. If there are
 * any, it is a tree of links made under `scratch`: naming the files instead would keep a log from replacing another.
 */
export async function confined(
  locations: Locations,
  path: string,
  scratch: string,
): Promise<{ path: string; outside: string[] }> {
  const tree: Tree = { files: [], outside: [] };
  if (!isS3(path)) await addTo(tree, locations, path, new Set());
  if (tree.outside.length === 0) return { path, outside: [] };
  const copy = join(scratch, basename(path));
  await mkdir(copy, { recursive: true });
  for (const file of tree.files) {
    const target = join(copy, relative(path, file));
    await mkdir(dirname(target), { recursive: true });
    // A hidden link would be passed over.
    await (basename(file) === ".inquest-task.json" ? copyFile : symlink)(file, target);
  }
  return { path: copy, outside: tree.outside };
}
