import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import { keyOf } from "../../core/hash.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { type Stop, Stopped } from "../../models/ledger.js";
import { NO_USAGE, type Usage } from "../../models/usage.js";
import { discard } from "../../storage/temporary.js";
import { type Config, readConfig } from "../config/config.js";
import type { Clarification } from "../dish/colony.js";
import { seedingFolder } from "../dish/colony.js";
import { openDish } from "../dish/derived.js";
import type { Dish } from "../dish/dish.js";
import { BUSY, unlessBusy } from "../dish/locks.js";
import { evidenceOf } from "../evidence-of.js";
import { watchForStop } from "../grow/stop.js";
import { type CellRow, rowsOf } from "../report/check.js";
import { Run } from "../run.js";
import { RUN_OPTIONS, type RunOptions, warnerOf } from "../run-options.js";
import { claimOf, readSource } from "./claim-source.js";
import { checkColonyName, colonyNameFor, commit } from "./commit.js";
import { approvedDraft, clarificationsOf, type Dialogue } from "./dialogue.js";
import { Draft } from "./draft.js";
import { Seeding } from "./seeding.js";
import { plantTree, readTree } from "./tree-file.js";

export interface SeedOptions extends RunOptions, Dialogue {
  /** The claim's text, or a file or URL that holds it. */
  claim?: string;
  /** A YAML file with the user's own decomposition. No model is called. */
  from?: string;
  colony?: string;
}

export interface SeedOutcome {
  /** Absent if the run stopped, or the user gave up. */
  colony?: string;
  cells: CellRow[];
  /** Cells of other colonies that the new one depends on. */
  reused: string[];
  models: string[];
  usage: Usage;
  stop?: Stop;
}

interface Site {
  dish: Dish;
  config: Config;
  options: SeedOptions;
  scratch: string;
}

const NOTHING = { cells: [], reused: [], models: [], usage: NO_USAGE };

/** Names a colony for the claim, and gives the means to draft it and to put it into the dish. */
function plotFor({ dish, config, options, scratch }: Site, claim: string) {
  const name = options.colony ?? colonyNameFor(dish, claim);
  return {
    blank: () => new Draft(`${config.name}-${name}`, claim, dish.cells),
    async plant(draft: Draft, clarifications: Clarification[]): Promise<SeedOutcome> {
      const reused = [...new Set(draft.cells.flatMap(({ dependencies }) => dependencies))].filter((id) =>
        dish.cells.has(id),
      );
      await commit(dish, draft, scratch, { name, dish: config.name, clarifications });
      return { ...NOTHING, colony: name, cells: rowsOf(dish, dish.cellsOf(name)), reused };
    },
  };
}

async function seedFromTree(site: Site, path: string): Promise<SeedOutcome> {
  const file = await readTree(path);
  const { blank, plant } = plotFor(site, file.tree.claim);
  const draft = blank();
  plantTree(draft, file);
  return plant(draft, []);
}

async function seedWithModel(site: Site, source: string): Promise<SeedOutcome> {
  const { dish, config, options, scratch } = site;
  const document = await readSource(source, evidenceOf(dish.folder, config, options));
  const run = new Run(config, options);
  await run.check();
  const seeding = await Seeding.open(scratch, run);
  const unwatch = watchForStop(dish.folder, run);
  const spent = () => ({ models: run.modelNames, usage: run.usage });
  try {
    const claim = await claimOf(document, seeding);
    const { blank, plant } = plotFor(site, claim);
    const clarifications = await clarificationsOf(claim, seeding, options);
    const draft = await approvedDraft(blank, seeding, {
      approve: options.approve,
      clarifications,
      warn: warnerOf(options),
    });
    return { ...(draft ? await plant(draft, clarifications) : NOTHING), ...spent() };
  } catch (error) {
    if (error instanceof Stopped) return { ...NOTHING, ...spent(), stop: error.stop };
    throw error;
  } finally {
    unwatch();
    seeding.close();
  }
}

/** Makes a colony for a claim. If it is cut off, the same call goes on from there. */
export async function seed(options: SeedOptions): Promise<SeedOutcome> {
  rejectUnknownOptions("seed()", options, [...RUN_OPTIONS, "claim", "from", "colony", "clarify", "approve"]);
  const { claim, from, colony } = options;
  const source = claim ?? from;
  if (source === undefined || (claim !== undefined && from !== undefined)) {
    throw new InputError("Give either a claim (its text, a file or a URL) or --from tree.yaml.");
  }
  const dish = await openDish(options);
  if (colony !== undefined) checkColonyName(dish, colony);
  const scratch = join(seedingFolder(dish.folder), keyOf(source));
  const site = { dish, config: await readConfig(dish.folder), options, scratch };
  const outcome = await unlessBusy(scratch, async () => {
    // Another process may have seeded it before the lock was won.
    dish.refresh();
    if (colony !== undefined) checkColonyName(dish, colony);
    const result = await (from === undefined ? seedWithModel : seedFromTree)(site, source);
    if (!result.stop) discard(scratch);
    return result;
  });
  if (outcome === BUSY) throw new InputError("Another process is seeding this claim. Wait for it to end.");
  return outcome;
}
