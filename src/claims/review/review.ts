import { allOrFirstFailure } from "../../core/settle.js";
import { plural } from "../../core/text.js";
import { AgentFailure } from "../ask.js";
import { decidingLevels, roleOf } from "../config/config.js";
import { currentCycle, sourcesIn } from "../dish/cycle.js";
import { derive } from "../dish/derived.js";
import type { Move, NewEvent } from "../dish/events.js";
import { isSettled, type QueueState, restingState } from "../dish/states.js";
import type { CheckedSource } from "../evidence/evidence-store.js";
import { basisOf } from "../grow/plan.js";
import { AUDIT_TASK } from "../prompts/tasks.js";
import { passagesFor } from "./background.js";
import { objectionsIn, shortCircuit } from "./convergence.js";
import { holdDebates } from "./debates.js";
import type { Panel } from "./panel.js";
import { type Ruling, ruling } from "./ruling.js";

/** Where a stage leads, and the events that are stored together with the move. */
type Onward = Omit<Move, "from"> & { iteration?: number; events?: NewEvent[] };

const UNREACHED = "A source could not be reached, and the next grow tries it again with no call:";

const reviewers = ({ config }: Panel, phase: 1 | 2) => config.agents.filter((agent) => agent.phase === phase);
const ending = ({ status, reason }: Ruling): Onward => ({ to: restingState(status), status, reason });

/** No guidance or experiment can validate a claim above a disproven one, so it is deferred instead. */
function undecided({ disproven }: Panel, { status, reason }: Ruling): Onward {
  if (disproven.length === 0 || status === "DEFER_CLOSED") return ending({ status, reason });
  return ending({
    status: "DEFER_OPEN",
    reason: `It depends on ${disproven.join(", ")}, which is disproven. ${reason}`,
  });
}

async function mediate(panel: Panel): Promise<Onward> {
  await holdDebates(panel);
  const objections = objectionsIn(panel.config.agents, panel.verdicts(), panel.disproven.length > 0);
  const [first] = objections;
  const blocking_verdicts = Object.fromEntries(
    objections.map(({ agent, verdict }) => [agent.id, verdict?.verdict ?? ""]),
  );
  const data = {
    converged: !first,
    blocking_verdicts,
    weakest_link: first?.agent.id,
    focused_directive: first?.verdict?.summary,
  };
  const events: NewEvent[] = [{ type: "convergence_checked", data }];
  if (!first) return { to: "converged", status: "RESEARCH", events };
  const status = shortCircuit(objections);
  const reason = `${first.agent.id} said ${first.verdict?.verdict}: ${first.verdict?.summary}`;
  if (status) return { ...undecided(panel, { status, reason }), events };
  const iteration = panel.cell.iteration + 1;
  if (iteration >= panel.config.max_iterations) return { to: "stalled", status: "RESEARCH", events };
  return { to: "research_active", status: "RESEARCH", iteration, events };
}

async function audit(panel: Panel): Promise<Onward> {
  const { iteration, weakest_link } = panel.cell;
  const { summary } = await panel.consult(roleOf(panel.config, "decomposition_lead"), {
    phase: "audit",
    task: AUDIT_TASK,
    along: ({ summary: suggestion, verdict }) => [
      {
        type: "decomposition_audit",
        data: { iteration, suggestion, should_restructure: verdict === "DECOMPOSITION_NEEDS_REFINEMENT" },
      },
    ],
  });
  return undecided(panel, {
    status: "STALLED",
    reason: `${weakest_link} still objected after ${plural(iteration + 1, "iteration")}. ${summary}`,
  });
}

async function evaluate(panel: Panel): Promise<Onward> {
  const verdict = await panel.consult(roleOf(panel.config, "evidence_evaluator"), { phase: "evaluation" });
  const cited = () => sourcesIn(currentCycle(panel.cell.folder));
  // A copy from before this cycle may be of a page that has since changed or gone.
  const isOld = ({ verified, snapshot = "" }: CheckedSource): boolean =>
    verified && (panel.evidence.retrievedAt(snapshot) ?? "") < panel.cell.entered_at;
  const doubtful = cited().filter((source) => source.transient || isOld(source));
  const checked = await allOrFirstFailure(doubtful.map((source) => panel.evidence.check(source, { refetch: true })));
  const sources = checked.filter(({ transient }, index) => !transient || doubtful[index]?.transient);
  if (sources.length > 0) panel.append({ type: "sources_rechecked", data: { sources } });
  const { unreached, ...ruled } = ruling(verdict, cited(), decidingLevels(panel.config), panel.disproven);
  // Only once, since an address that never answers must not keep a claim from its outcome.
  if (unreached && !panel.cell.error?.startsWith(UNREACHED)) throw new AgentFailure(`${UNREACHED} ${unreached}`);
  return ending(ruled);
}

const STAGES: Partial<Record<QueueState, (panel: Panel) => Promise<Onward>>> = {
  async queued({ dish, cell, config, evidence }) {
    return {
      to: "socratic_active",
      status: "RESEARCH",
      basis: basisOf(dish.cells, cell),
      max_iterations: config.max_iterations,
      passages: await passagesFor(cell, evidence),
    };
  },
  async socratic_active(panel) {
    await panel.consult(roleOf(panel.config, "socratic_questioner"), { phase: "socratic" });
    return { to: "research_active", status: "RESEARCH" };
  },
  async research_active(panel) {
    const researchers = reviewers(panel, 1);
    // The freshness checker waits, since its work is the sources that the others find.
    await panel.consultAll(
      researchers.filter(({ id }) => id !== "freshness_checker"),
      "research",
    );
    await panel.consultAll(
      researchers.filter(({ id }) => id === "freshness_checker"),
      "freshness",
    );
    return { to: "critique_active", status: "RESEARCH" };
  },
  async critique_active(panel) {
    await panel.consultAll(reviewers(panel, 2), "critique");
    return { to: "mediating", status: "RESEARCH" };
  },
  mediating: mediate,
  stalled: audit,
  converged: async () => ({ to: "red_team_active", status: "RED_TEAM" }),
  async red_team_active(panel) {
    await panel.consult(roleOf(panel.config, "red_team_lead"), { phase: "red_team" });
    return { to: "evaluating", status: "EVALUATE" };
  },
  evaluating: evaluate,
};

/** Takes a cell from wherever its events leave it to an outcome. The caller holds the cell's lock. */
export async function review(panel: Panel): Promise<void> {
  while (!isSettled(panel.cell.status)) {
    const from = panel.cell.queue_state;
    const stage = STAGES[from];
    if (!stage) throw new Error(`${panel.id} is ${from}, but has no outcome.`);
    const { events = [], iteration, ...move } = await stage(panel);
    panel.append(...events, { type: "state_changed", iteration, data: { from, ...move } });
    await derive(panel.dish, [panel.id]);
  }
}
