import { Stopped } from "../../models/ledger.js";
import { withScope } from "../../models/scope.js";
import { NO_USAGE, sumUsage, type Usage } from "../../models/usage.js";
import { ask } from "../ask.js";
import { type Config, roleOf } from "../config/config.js";
import type { Cell } from "../dish/cell.js";
import type { Dish } from "../dish/dish.js";
import { isSettled } from "../dish/states.js";
import type { EvidenceStore } from "../evidence/evidence-store.js";
import { speakersOf } from "../review/debates.js";
import { Panel } from "../review/panel.js";
import type { Run } from "../run.js";

/** Neither figure counts an agent's turns with tools, each of which is one more call. */
export interface GrowEstimate {
  dry_run: true;
  models: string[];
  /** Those that would be reviewed, if all beneath them gets decided. */
  cells: string[];
  /** If nobody disputes anything. Prompts are counted as they stand now, before any evidence is in them. */
  usage: Usage;
  /** If every iteration and every debate is needed. */
  most_calls: number;
}

function mostCalls(config: Config): number {
  const debates = config.debates.map((debate) => speakersOf(debate, config).length);
  const reviewers = config.agents.filter(({ phase }) => phase !== null).length;
  return 3 + config.max_iterations * debates.reduce((sum, turns) => sum + (turns && turns + 1), reviewers);
}

export async function estimate(
  dish: Dish,
  cells: readonly Cell[],
  run: Run,
  evidence: EvidenceStore,
): Promise<GrowEstimate> {
  const { config } = run;
  const fixed = (["socratic_questioner", "red_team_lead", "evidence_evaluator"] as const).map((role) =>
    roleOf(config, role),
  );
  const agents = [...fixed, ...config.agents.filter(({ phase }) => phase !== null)];
  let usage = NO_USAGE;
  const onEstimate = (call: Usage): void => {
    usage = sumUsage(usage, call);
  };
  for (const { id, status, iteration } of cells) {
    const panel = new Panel(dish, id, config, evidence);
    const spoken = isSettled(status)
      ? []
      : [...panel.verdicts().map(({ step }) => step), ...(iteration > 0 ? ["socratic_questioner"] : [])];
    for (const agent of agents.filter((each) => !spoken.includes(each.id))) {
      const question = panel.questionFor(agent, { phase: "evaluation" });
      await withScope({ ...run.models, cache: undefined, onEstimate }, () => ask(question)).catch((error) => {
        if (!(error instanceof Stopped)) throw error;
      });
    }
  }
  return {
    dry_run: true,
    models: run.modelNames,
    cells: cells.map(({ id }) => id),
    usage,
    most_calls: cells.length * mostCalls(config),
  };
}
