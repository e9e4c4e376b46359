import type { Agent } from "../config/roster.js";
import type { Verdict } from "../dish/cycle.js";
import type { Status } from "../dish/states.js";

export interface Objection {
  agent: Agent;
  /** Undefined when the agent has not spoken. */
  verdict?: Verdict;
}

/** Whether a verdict objects. With a dependency disproven, to point that out is to agree. */
export function objects(agent: Agent, verdict: Verdict | undefined, isUndermined: boolean): boolean {
  if (isUndermined && verdict?.verdict === "UNVALIDATED_DEPS") return false;
  return !verdict || !agent.verdicts_pass.includes(verdict.verdict);
}

/** An agent's last word in one iteration. An objection that it keeps up in any of its debates stands. */
function lastWord(agent: Agent, verdicts: readonly Verdict[]): Verdict | undefined {
  const own = verdicts.filter((each) => each.agent === agent.id);
  const byDebate = new Map(
    own.filter(({ phase }) => phase === "debate").map((each) => [each.step.split("/")[0], each]),
  );
  const closing = [...byDebate.values()];
  return closing.find(({ verdict }) => !agent.verdicts_pass.includes(verdict)) ?? own.at(-1);
}

/** The blocking agents that have not passed the finding, in the roster's order. */
export function objectionsIn(
  agents: readonly Agent[],
  verdicts: readonly Verdict[],
  isUndermined: boolean,
): Objection[] {
  return agents
    .filter(({ blocking, phase }) => blocking && phase !== null)
    .map((agent) => ({ agent, verdict: lastWord(agent, verdicts) }))
    .filter(({ agent, verdict }) => objects(agent, verdict, isUndermined));
}

/** The outcome of a lone objection that more iterations would not answer. */
export function shortCircuit([only, ...others]: readonly Objection[]): Status | undefined {
  if (!only?.verdict || others.length > 0) return undefined;
  return only.agent.redirect_on_block ?? (only.verdict.verdict === "CANNOT_DETERMINE" ? "NEEDS_EXPERIMENT" : undefined);
}
