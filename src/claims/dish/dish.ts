import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../../core/errors.js";
import { suggest } from "../../core/suggest.js";
import { localPath } from "../../storage/files.js";
import { type Cell, foldCell } from "./cell.js";
import { type Colony, coloniesFolder, foldersIn, readColony } from "./colony.js";
import { appendEvents, eventFile, readEvents } from "./event-file.js";
import type { NewEvent } from "./events.js";
import { importsOf } from "./petri-import.js";
import { canMove } from "./states.js";

export interface DishOptions {
  /** The folder that holds `.petri`. Defaults to the working folder. */
  dir?: string;
}

export const dishFolder = (dir = "."): string => join(localPath(dir), ".petri");

/** A `.petri` folder, as its event files describe it. */
export class Dish {
  readonly folder: string;
  readonly colonies = new Map<string, Colony>();
  readonly cells = new Map<string, Cell>();
  /** By cell folder, how much of its event file has been read. */
  readonly #sizes = new Map<string, number>();
  /** Cells of Petri's were imported, and their derived files are yet to be written. */
  hasImported = false;

  constructor(dir?: string) {
    this.folder = dishFolder(dir);
    if (!existsSync(this.folder)) {
      throw new InputError(`There is no dish in ${dirname(this.folder)}. Make one with: inquest claims init`);
    }
    this.refresh();
  }

  /** Takes in what this or another process has appended. */
  refresh(): void {
    for (const name of foldersIn(coloniesFolder(this.folder))) {
      const colony = this.colonies.get(name) ?? readColony(this.folder, name);
      if (colony) this.colonies.set(name, colony);
    }
    const unknown = [...this.colonies.values()]
      .flatMap(({ name, cellFolders }) => cellFolders.map((folder) => ({ colony: name, folder })))
      .filter((place) => !this.#load(place) && existsSync(join(place.folder, "metadata.json")));
    if (unknown.length === 0) return;
    const folders = unknown.map(({ folder }) => folder);
    for (const { folder, id, event } of importsOf(this.folder, folders, this.cells)) appendEvents(folder, id, [event]);
    for (const place of unknown) this.#load(place);
    this.hasImported = true;
  }

  #load({ colony, folder }: Pick<Cell, "colony" | "folder">): boolean {
    const size = statSync(eventFile(folder), { throwIfNoEntry: false })?.size ?? 0;
    if (this.#sizes.get(folder) === size) return true;
    const cell = foldCell(readEvents(folder), { colony, folder });
    if (!cell) return false;
    const twin = this.cells.get(cell.id)?.folder ?? folder;
    if (twin !== folder) throw new InputError(`${twin} and ${folder} both hold ${cell.id}. Move one out of the dish.`);
    this.#sizes.set(folder, size);
    this.cells.set(cell.id, cell);
    return true;
  }

  /** By its id, or by an ending of it that no other cell has, such as `001-002`. */
  cell(id: string): Cell {
    const exact = this.cells.get(id);
    const found = exact ? [exact] : [...this.cells.values()].filter((cell) => cell.id.endsWith(`-${id}`));
    if (found[0] && found.length === 1) return found[0];
    const advice = found[0]
      ? `It could be: ${found.map((cell) => cell.id).join(", ")}.`
      : "List them with: inquest claims check";
    throw new InputError(`No one cell has the id "${id}". ${advice}`);
  }

  /** The colony of this name or id, or all of them. */
  coloniesNamed(name?: string): Colony[] {
    const all = [...this.colonies.values()];
    if (name === undefined) return all;
    const colony = this.colonies.get(name) ?? all.find(({ id }) => id === name);
    if (colony) return [colony];
    throw new InputError(`Unknown colony "${name}". ${suggest(name, [...this.colonies.keys()])}`);
  }

  cellsOf(colony?: string): Cell[] {
    const names = this.coloniesNamed(colony).map(({ name }) => name);
    return [...this.cells.values()]
      .filter((cell) => names.includes(cell.colony))
      .sort((a, b) => names.indexOf(a.colony) - names.indexOf(b.colony) || a.level - b.level || (a.id < b.id ? -1 : 1));
  }

  /** Whoever changes a cell's state holds its lock. */
  append(id: string, ...events: NewEvent[]): void {
    this.#load(this.cell(id));
    const cell = this.cell(id);
    for (const { type, data } of events) {
      if (type !== "state_changed" || (data.from === cell.queue_state && canMove(data.from, data.to))) continue;
      throw new Error(`${id} cannot go from ${cell.queue_state} to ${data.to}.`);
    }
    appendEvents(
      cell.folder,
      cell.id,
      events.map((event) => ({ ...event, iteration: event.iteration ?? cell.iteration })),
    );
    this.#load(cell);
  }
}
