import { suggest } from "../../core/suggest.js";
import { type Config, decidingLevels } from "./config.js";
import { type Agent, FIXED_ROLES, ROSTER } from "./roster.js";

export interface ConfigProblem {
  message: string;
  /** No review can be run on it. */
  fatal: boolean;
}

/** The verdicts whose names the code acts on. */
const NEEDED: Record<string, string[]> = { evidence_evaluator: ["EVIDENCE_CONFIRMS", "EVIDENCE_REFUTES"] };

function* faultsOf({
  id,
  phase,
  blocking,
  is_lead,
  verdicts_pass,
  verdicts_block,
  redirect_on_block,
}: Agent): Generator<[string, boolean]> {
  const isFixed = FIXED_ROLES.some((role) => role === id);
  const both = verdicts_pass.find((verdict) => verdicts_block.includes(verdict));
  const lacking = NEEDED[id]?.find((verdict) => !verdicts_pass.includes(verdict));
  if (!isFixed && phase === null) {
    const builtIn = ROSTER.map((agent) => agent.id);
    if (!builtIn.includes(id))
      yield [`has no phase, so it would never run. Give it phase 1 or 2. ${suggest(id, builtIn)}`, true];
    return;
  }
  if (verdicts_pass.length === 0) yield ["has no passing verdict. List some in verdicts_pass.", true];
  if (both) yield [`both passes and blocks on ${both}. Keep it in one list.`, true];
  if (lacking) yield [`needs the verdict ${lacking}. Add it to verdicts_pass.`, true];
  if (isFixed && (phase !== null || blocking))
    yield ["has its own place in the review. Set phase: null and blocking: false.", true];
  if (is_lead && phase !== null) yield ["is a lead, and a lead does not also review. Set is_lead: false.", true];
  if (blocking && verdicts_block.length === 0) yield ["is blocking, but has no verdict in verdicts_block.", false];
  if (blocking === "conditional" && !redirect_on_block) yield ["is conditional, but has no redirect_on_block.", false];
  if (!blocking && redirect_on_block) yield ["is not blocking, so its redirect_on_block never applies.", false];
}

/** Settings that are each well formed, but disagree with one another. */
export function configProblems(config: Config): ConfigProblem[] {
  const problems: ConfigProblem[] = [];
  const add = (keys: PropertyKey[], message: string, fatal: boolean): void => {
    problems.push({ message: `${config.place(keys)}  ${message}`, fatal });
  };
  for (const agent of config.agents) {
    for (const [fault, fatal] of faultsOf(agent)) add(["agents", agent.id], `The agent ${agent.id} ${fault}`, fatal);
  }
  const reviewers = config.agents.flatMap(({ id, phase }) => (phase === null ? [] : id));
  if (!config.agents.some(({ phase }) => phase === 1))
    add(["agents"], "No agent does research. Give one phase 1.", true);
  for (const [index, { pair }] of config.debates.entries()) {
    const stranger = pair.find((id) => !reviewers.includes(id));
    if (stranger)
      add(
        ["debates", index],
        `${stranger} reviews nothing, so this debate is not held. ${suggest(stranger, reviewers)}`,
        false,
      );
    if (pair[0] === pair[1]) add(["debates", index], `${pair[0]} cannot debate itself. Name another agent.`, true);
  }
  for (const { level, terminal_eligible } of config.levels) {
    if (terminal_eligible === level <= config.minimum_terminal_level) continue;
    const message = `terminal_eligible of level ${level} disagrees with minimum_terminal_level. The stricter applies.`;
    add(["source_hierarchy", "levels", level], message, false);
  }
  if (decidingLevels(config).length === 0)
    add(["source_hierarchy"], "No level of source can decide a claim. Make one eligible.", true);
  return problems;
}
