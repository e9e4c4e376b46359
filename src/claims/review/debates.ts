import { allOrFirstFailure } from "../../core/settle.js";
import { type Config, roleOf } from "../config/config.js";
import type { Agent, Debate } from "../config/roster.js";
import type { Verdict } from "../dish/cycle.js";
import { debateTask, mediationTask } from "../prompts/tasks.js";
import { objects } from "./convergence.js";
import type { Panel } from "./panel.js";

/** Who speaks in a debate, in order. Nobody does if one of the pair is not a reviewer. */
export function speakersOf({ pair, rounds }: Debate, { agents }: Config): Agent[] {
  const sides = pair.flatMap((id) => agents.find((agent) => agent.id === id && agent.phase !== null) ?? []);
  return sides.length < 2 ? [] : Array.from({ length: rounds * 2 }, (_, turn) => sides[turn % 2] ?? []).flat();
}

async function hold(panel: Panel, debate: Debate, name: string): Promise<void> {
  const said: Verdict[] = [];
  const next = () => ({ phase: "debate", step: `${name}/${said.length + 1}`, alsoSees: [...said] }) as const;
  for (const agent of speakersOf(debate, panel.config)) {
    said.push(await panel.consult(agent, { ...next(), task: debateTask(debate, said.length) }));
  }
  const [from_agent, to_agent] = debate.pair;
  await panel.consult(roleOf(panel.config, "cell_lead"), {
    ...next(),
    task: mediationTask(debate),
    along: ({ summary }) => [{ type: "debate_mediated", data: { from_agent, to_agent, exchange_summary: summary } }],
  });
}

/** Holds, at once, each debate in which one side has objected. */
export async function holdDebates(panel: Panel): Promise<void> {
  const verdicts = panel.verdicts();
  const hasObjected = (agent: Agent): boolean =>
    objects(
      agent,
      verdicts.find(({ step }) => step === agent.id),
      panel.disproven.length > 0,
    );
  await allOrFirstFailure(
    panel.config.debates.flatMap((debate, index) =>
      speakersOf(debate, panel.config).some(hasObjected)
        ? hold(panel, debate, `${index + 1}:${debate.pair.join("-")}`)
        : [],
    ),
  );
}
