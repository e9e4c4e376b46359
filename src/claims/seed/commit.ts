import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import { canNameFile, fileIdentity } from "../../core/file-name.js";
import { makeFolder } from "../../storage/make-folder.js";
import { writeJson } from "../../storage/write.js";
import { type Clarification, type ColonyFile, coloniesFolder, foldersIn } from "../dish/colony.js";
import { derive } from "../dish/derived.js";
import type { Dish } from "../dish/dish.js";
import { appendEvents, DISH_VERSION } from "../dish/event-file.js";
import type { NewEvent } from "../dish/events.js";
import { claimKey, slugOf } from "../words.js";
import type { Draft } from "./draft.js";

const isTaken = (dish: Dish, name: string): boolean =>
  foldersIn(coloniesFolder(dish.folder)).some((each) => fileIdentity(each) === fileIdentity(name));

export function checkColonyName(dish: Dish, name: string): string {
  if (!/^[\p{L}\p{N}][\p{L}\p{N}_-]{0,79}$/u.test(name) || !canNameFile(name)) {
    throw new InputError(`"${name}" cannot name a colony. Use up to 80 letters, digits, "-" and "_".`);
  }
  if (isTaken(dish, name))
    throw new InputError(`The colony ${name} exists already, and is never overwritten. Pass another --colony.`);
  return name;
}

/** A free name from the claim's words. */
export function colonyNameFor(dish: Dish, claim: string): string {
  const twin = dish.coloniesNamed().find(({ center_claim }) => claimKey(center_claim) === claimKey(claim));
  if (twin)
    throw new InputError(`The colony ${twin.name} has this claim already. To seed it again, name a new --colony.`);
  const slug = slugOf(claim, 30);
  for (let count = 1; ; count++) {
    const name = count === 1 ? slug : `${slug}-${count}`;
    if (!isTaken(dish, name)) return name;
  }
}

/** Builds the colony in `scratch` and renames it into the dish, so that it appears whole or not at all. */
export async function commit(
  dish: Dish,
  draft: Draft,
  scratch: string,
  about: { name: string; dish: string; clarifications: Clarification[] },
): Promise<void> {
  const staged = join(scratch, "colony");
  rmSync(staged, { recursive: true, force: true });
  const cell_paths: Record<string, string> = {};
  for (const { id, claim, level, dependencies } of draft.cells) {
    if (dish.cells.has(id)) throw new InputError(`The dish has a cell ${id} already. Pass another --colony.`);
    const [levelKey, place] = id.split("-").slice(-2);
    const first = draft.cells.find((cell) => cell.level === level)?.claim ?? claim;
    const path = `${levelKey}-${slugOf(first, 40)}/${place}-${slugOf(claim, 40)}`;
    cell_paths[id] = path;
    makeFolder(join(staged, path));
    const events: NewEvent[] = [
      { type: "cell_created", data: { colony_id: draft.colonyId, claim_text: claim, level, dependencies } },
    ];
    if (dependencies.length > 0)
      events.push({ type: "decomposition_created", data: { parent_cell_id: id, child_cell_ids: dependencies } });
    appendEvents(
      join(staged, path),
      id,
      events.map((event) => ({ ...event, agent: "decomposition_lead" })),
    );
  }
  const { name, ...rest } = about;
  const center = { center_claim: draft.root.claim, center_cell_id: draft.root.id };
  const file: ColonyFile = {
    version: DISH_VERSION,
    id: draft.colonyId,
    ...rest,
    ...center,
    cell_paths,
    created_at: new Date().toISOString(),
  };
  await writeJson(join(staged, "colony.json"), file);
  makeFolder(coloniesFolder(dish.folder));
  renameSync(staged, join(coloniesFolder(dish.folder), checkColonyName(dish, name)));
  await derive(dish);
}
