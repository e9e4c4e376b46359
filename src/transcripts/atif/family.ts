import { statSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { folderMemo } from "../folder-memo.js";
import { findInHead } from "../head-values.js";
import { asObjects, asText } from "../loose-fields.js";
import { isTrajectory, readTrajectory } from "./document.js";
import { referencesOf } from "./step.js";

/**
 * The file that a reference names. Only a file beside the trajectory or one folder below it is followed, which is as
 * far as `parentsOf` looks for a trajectory that includes a file.
 */
export function referencedFile(from: string, reference: string): string | undefined {
  const path = resolve(dirname(from), reference);
  const near = [dirname(path), dirname(dirname(path))].includes(resolve(dirname(from)));
  return near && statSync(path, { throwIfNoEntry: false })?.isFile() ? path : undefined;
}

async function filesNamedBy(path: string): Promise<string[]> {
  if (!(await findInHead(path, isTrajectory))) return [];
  const names: (string | undefined)[] = [];
  const header = await readTrajectory(path, (step) => names.push(...referencesOf(step).map(({ path }) => path)));
  const embedded = asObjects(header.subagent_trajectories).flatMap(({ steps }) => asObjects(steps));
  names.push(...embedded.flatMap(referencesOf).map(({ path }) => path), asText(header.continued_trajectory_ref));
  return names.flatMap((name) => (name && referencedFile(path, name)) || []);
}

/** For each file that a trajectory in the folder names, that trajectory. */
const parentsIn = folderMemo(async (folder) => {
  const parents = new Map<string, string>();
  // A neighbour that cannot be read includes nothing, and is reported when its own turn comes.
  for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
    if (!entry.name.endsWith(".json") || !(entry.isFile() || entry.isSymbolicLink())) continue;
    const path = join(folder, entry.name);
    for (const child of await filesNamedBy(path).catch(() => [])) parents.set(child, path);
  }
  return parents;
});

async function parentOf(path: string): Promise<string | undefined> {
  return (await parentsIn(dirname(path))).get(path) ?? (await parentsIn(dirname(dirname(path)))).get(path);
}

/** The trajectories that include a file, nearest first. Files that name each other in a ring each stand alone. */
export async function parentsOf(path: string): Promise<string[]> {
  const seen = new Set<string>();
  for (let file: string | undefined = resolve(path); file; file = await parentOf(file)) {
    if (file === resolve(path) && seen.size > 0) return [];
    if (seen.has(file)) break;
    seen.add(file);
  }
  return [...seen].slice(1);
}
