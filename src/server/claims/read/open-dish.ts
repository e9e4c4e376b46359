import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Config, configFile, constitutionFile, readConfig } from "../../../claims/config/config.js";
import { type Cell, foldCell } from "../../../claims/dish/cell.js";
import { type Colony, coloniesFolder, foldersIn, readColony } from "../../../claims/dish/colony.js";
import { cyclesOf } from "../../../claims/dish/cycle.js";
import { dishFolder } from "../../../claims/dish/dish.js";
import { eventFile, readEvents } from "../../../claims/dish/event-file.js";
import { ofType, type StoredEvent } from "../../../claims/dish/events.js";
import { InputError, messageOf, type Parsed } from "../../../core/errors.js";
import { NotFoundError } from "../../../site/errors.js";
import type { Site } from "../../../site/site.js";
import { importedEvents, inside, stampOf } from "./dish-files.js";

/** A cell, and what the lists show of its events. */
export interface SeenCell extends Cell {
  /** Those that gave a verdict in its current cycle. */
  models: string[];
  lastVerdict?: { agent: string; verdict: string };
}

/** A dish as `Dish` would open it, but with nothing written, not even for an import. */
export interface SeenDish {
  folder: string;
  colonies: Colony[];
  cells: Map<string, SeenCell>;
  eventsOf(cell: Cell): StoredEvent[];
}

export const folderOf = (site: Site, dish: string): string => inside(site, dishFolder(site.locations.pathOf(dish)));

function seen(events: StoredEvent[], place: Pick<Cell, "colony" | "folder">): SeenCell | undefined {
  const cell = foldCell(events, place);
  const verdicts = ofType(cyclesOf(events).at(-1) ?? [], "verdict_issued");
  const last = verdicts.at(-1);
  const models = [...new Set(verdicts.map(({ data }) => data.model))];
  return cell && { ...cell, models, lastVerdict: last && { agent: last.agent, verdict: last.data.verdict } };
}

const foldedCells = () => new Map<string, { stamp: string; cell?: SeenCell }>();

function cellAt(site: Site, place: Pick<Cell, "colony" | "folder">): SeenCell | undefined {
  const [folded, stamp] = [site.keep(foldedCells), stampOf(inside(site, eventFile(place.folder)))];
  if (folded.get(place.folder)?.stamp !== stamp)
    folded.set(place.folder, { stamp, cell: seen(readEvents(place.folder), place) });
  return folded.get(place.folder)?.cell;
}

export function seeDish(site: Site, dish: string): SeenDish {
  const folder = folderOf(site, dish);
  if (!existsSync(folder)) throw new NotFoundError(`There is no dish in ${dish}.`);
  const colonies = foldersIn(inside(site, coloniesFolder(folder))).flatMap((name) => {
    inside(site, coloniesFolder(folder), name, "colony.json");
    return readColony(folder, name) ?? [];
  });
  const cells = new Map<string, SeenCell>();
  const add = (cell: SeenCell | undefined): boolean => {
    const twin = cell && cells.get(cell.id);
    if (twin) throw new InputError(`Two folders of ${dish} hold ${twin.id}. Move one out of the dish.`);
    if (cell) cells.set(cell.id, cell);
    return cell !== undefined;
  };
  const unknown = colonies
    .flatMap(({ name, cellFolders }) => cellFolders.map((each) => ({ colony: name, folder: each })))
    .filter((place) => !add(cellAt(site, place)) && existsSync(join(place.folder, "metadata.json")));
  const folders = unknown.map((place) => place.folder);
  const imports = importedEvents(site, folder, folders, cells);
  for (const [index, place] of unknown.entries()) add(seen(imports[index] ?? [], place));
  return {
    ...{ folder, colonies, cells },
    eventsOf: (cell) => [...readEvents(cell.folder), ...(imports[folders.indexOf(cell.folder)] ?? [])],
  };
}

/** Bad settings keep the dish from growing, but not from being read. */
export async function settingsOf(site: Site, { folder }: SeenDish): Promise<Parsed<Config>> {
  try {
    for (const path of [configFile(folder), constitutionFile(folder)]) inside(site, path);
    return { ok: true, value: await readConfig(folder) };
  } catch (error) {
    return { ok: false, problem: messageOf(error) };
  }
}
