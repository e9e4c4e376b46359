import { join } from "node:path";
import { foldersIn, seedingFolder } from "../../../claims/dish/colony.js";
import { isSettled } from "../../../claims/dish/states.js";
import { FedData } from "../../../claims/evidence/data/fed-data.js";
import { FedDocuments } from "../../../claims/evidence/fed-documents.js";
import { evidenceFolder, shelvesIn } from "../../../claims/evidence/shelves.js";
import { Snapshots } from "../../../claims/evidence/snapshots.js";
import { journalOf } from "../../../claims/grow/advance.js";
import { planner } from "../../../claims/grow/plan.js";
import { Journal } from "../../../jobs/journal.js";
import { NO_USAGE, sumUsage, type Usage } from "../../../models/usage.js";
import type { Site } from "../../../site/site.js";
import { inside, isHeld, stampOf } from "./dish-files.js";
import { type SeenCell, type SeenDish, seeDish, settingsOf } from "./open-dish.js";
import { forReaders, placeOf } from "./places.js";

const usages = () => new Map<string, { stamp: string; usage: Usage }>();

async function usageOf(site: Site, cell: SeenCell): Promise<Usage> {
  const path = inside(site, journalOf(cell));
  const [known, stamp] = [site.keep(usages).get(path), stampOf(path)];
  if (known?.stamp === stamp) return known.usage;
  const journal = await Journal.open(path, "read");
  journal.close();
  site.keep(usages).set(path, { stamp, usage: journal.usage });
  return journal.usage;
}

export async function standingOf(site: Site, cell: SeenCell, stepOf: ReturnType<typeof planner>) {
  const { id, colony, claim, level, dependencies, status, queue_state, iteration, cycle, models, lastVerdict } = cell;
  const step = stepOf(id).kind;
  return {
    ...{ id, colony, claim, level, dependencies, status, queue_state, iteration, cycle, models, lastVerdict, step },
    reason: cell.reason,
    error: cell.error,
    isImported: cell.imported,
    isFlagged: isSettled(status) && step !== "rest",
    isActive: site.isLive && step !== "rest" && isHeld(cell.folder),
    usage: await usageOf(site, cell),
  };
}

export type Standing = Awaited<ReturnType<typeof standingOf>>;

function fedTo(site: Site, { folder }: SeenDish) {
  const evidence = evidenceFolder(folder);
  const { fed, data, snapshots } = shelvesIn(evidence);
  for (const shelf of [fed, data]) inside(site, shelf);
  const documents = new FedDocuments(fed, new Snapshots(snapshots)).all();
  return {
    documents: documents.map(({ isNew, url, ...rest }) => ({ ...rest, url: placeOf(site, url) })),
    data: new FedData(evidence, join(folder, ".."))
      .all()
      .map(({ location, level }) => ({ location: placeOf(site, location), level })),
  };
}

export async function overviewOf(site: Site, id: string) {
  const dish = seeDish(site, id);
  const [settings, stepOf] = [await settingsOf(site, dish), planner(dish.cells)];
  const cells: Standing[] = [];
  for (const cell of dish.cells.values()) cells.push(await standingOf(site, cell, stepOf));
  cells.sort((a, b) => a.colony.localeCompare(b.colony) || a.level - b.level || a.id.localeCompare(b.id));
  const seeding = seedingFolder(dish.folder);
  return forReaders(site, {
    name: settings.ok ? settings.value.name : id,
    model: settings.ok ? settings.value.model.model : undefined,
    problem: settings.ok ? undefined : settings.problem,
    colonies: dish.colonies.map(({ name, center_claim, center_cell_id, clarifications }) => ({
      ...{ name, clarifications },
      claim: center_claim,
      root: center_cell_id,
    })),
    cells,
    usage: cells.map(({ usage }) => usage).reduce(sumUsage, NO_USAGE),
    isSeeding: site.isLive && foldersIn(seeding).some((name) => isHeld(join(seeding, name))),
    fed: fedTo(site, dish),
  });
}

export type Overview = Awaited<ReturnType<typeof overviewOf>>;
