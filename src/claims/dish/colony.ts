import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import { readJsonFile, readVersioned } from "../../storage/versioned.js";
import { DISH_VERSION } from "./event-file.js";

export interface Clarification {
  question: string;
  answer: string;
}

/** The content of `colony.json`. */
export interface ColonyFile {
  version: number;
  id: string;
  dish: string;
  center_claim: string;
  center_cell_id: string;
  clarifications: Clarification[];
  cell_paths: Record<string, string>;
  created_at: string;
}

export interface Colony extends Pick<ColonyFile, "id" | "center_claim" | "center_cell_id" | "clarifications"> {
  name: string;
  cellFolders: string[];
}

export const coloniesFolder = (dish: string): string => join(dish, "petri-dishes");
/** Holds a folder for each colony that is being seeded. */
export const seedingFolder = (dish: string): string => join(dish, "seeding");

export function foldersIn(folder: string): string[] {
  const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
  return entries.flatMap((entry) => (entry.isDirectory() && !entry.name.startsWith(".") ? entry.name : [])).sort();
}

function cellFoldersIn(folder: string): string[] {
  return foldersIn(folder).flatMap((name) => {
    const path = join(folder, name);
    return ["events.jsonl", "metadata.json"].some((file) => existsSync(join(path, file))) ? path : cellFoldersIn(path);
  });
}

/** Undefined for a folder that is no colony. */
export function readColony(dish: string, name: string): Colony | undefined {
  const folder = join(coloniesFolder(dish), name);
  const path = join(folder, "colony.json");
  const cellFolders = cellFoldersIn(folder);
  const stored = readJsonFile<ColonyFile & { center_node_id?: string }>(path);
  // Petri's own file has no version.
  if (stored?.version) readVersioned(path, DISH_VERSION);
  if (!stored && cellFolders.length === 0) return undefined;
  if (typeof stored?.id !== "string") {
    throw new InputError(`${path} is missing or names no colony. Restore it, or move its folder out of the dish.`);
  }
  const { id, center_claim, center_node_id, center_cell_id, clarifications } = stored;
  return {
    name,
    id,
    center_claim,
    center_cell_id: center_node_id ?? center_cell_id,
    clarifications: clarifications ?? [],
    cellFolders,
  };
}
