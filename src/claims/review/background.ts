import { shorten } from "../../core/text.js";
import type { Cell } from "../dish/cell.js";
import { currentCycle, cyclesIn, sourcesIn } from "../dish/cycle.js";
import type { Dish } from "../dish/dish.js";
import { ofType, type Passage } from "../dish/events.js";
import type { EvidenceStore } from "../evidence/evidence-store.js";
import type { Background, DependencyBrief } from "../prompts/dossier.js";

const PASSAGES = 4;
const SOURCES_OF_A_DEPENDENCY = 6;
const IMPORTED_CHARACTERS = 2000;

function briefOf({ id, claim, status, reason, imported, folder }: Cell): DependencyBrief {
  const cycle = currentCycle(folder);
  const { summary, evidence = "" } = ofType(cycle, "cell_imported")[0]?.data ?? {};
  const verified = sourcesIn(cycle).filter((source) => source.verified);
  const sources = verified.sort((a, b) => a.level - b.level).slice(0, SOURCES_OF_A_DEPENDENCY);
  return { id, claim, status, reason, imported, evidence: shorten(summary ?? evidence, IMPORTED_CHARACTERS), sources };
}

/** What was fed for this cell most recently, and what else in the fed documents bears on it. */
export async function passagesFor(cell: Cell, evidence: EvidenceStore): Promise<Passage[]> {
  const matched = ofType(cyclesIn(cell.folder).flat(), "evidence_appended").map(({ data }) => data);
  const latest = [...new Map(matched.map((each) => [each.url, each])).values()].slice(-PASSAGES);
  const others = (await evidence.search(cell.claim, PASSAGES)).filter(({ url }) =>
    latest.every((each) => each.url !== url),
  );
  return [...latest, ...others].map(({ url, title, passage }) => ({ url, title, passage }));
}

export function backgroundOf(dish: Dish, cell: Cell): Background {
  const cycle = currentCycle(cell.folder);
  const [start] = ofType(cycle, "state_changed");
  return {
    cell,
    colony: dish.colonies.get(cell.colony),
    date: (start?.timestamp ?? new Date().toISOString()).slice(0, 10),
    reopenedFor: ofType(cycle, "cell_reopened")[0]?.data.trigger,
    dependencies: cell.dependencies.flatMap((id) => dish.cells.get(id) ?? []).map(briefOf),
    passages: start?.data.passages ?? [],
  };
}
