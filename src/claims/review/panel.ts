import { allOrFirstFailure } from "../../core/settle.js";
import { getModel } from "../../models/get-model.js";
import { currentScope } from "../../models/scope.js";
import { ask, type Question } from "../ask.js";
import type { Config } from "../config/config.js";
import type { Agent } from "../config/roster.js";
import type { Cell } from "../dish/cell.js";
import { compareMoments, currentCycle, type Verdict, verdictsIn } from "../dish/cycle.js";
import type { Dish } from "../dish/dish.js";
import type { NewEvent, Phase } from "../dish/events.js";
import type { Citation, EvidenceStore } from "../evidence/evidence-store.js";
import { reviewerPrompt, verdictSchema } from "../prompts/agent.js";
import { dossier } from "../prompts/dossier.js";
import { REVIEW_TASK } from "../prompts/tasks.js";
import { backgroundOf } from "./background.js";

export interface Turn {
  phase: Phase;
  /** Defaults to the agent's id. */
  step?: string;
  task?: string;
  /** Verdicts of the same phase that the agent sees as well. */
  alsoSees?: readonly Verdict[];
  /** Events that are stored together with the verdict. */
  along?: (verdict: Verdict) => NewEvent[];
}

/** The agents at work on one cell. */
export class Panel {
  constructor(
    readonly dish: Dish,
    readonly id: string,
    readonly config: Config,
    readonly evidence: EvidenceStore,
  ) {}

  get cell(): Cell {
    return this.dish.cell(this.id);
  }

  get disproven(): string[] {
    return Object.entries(this.cell.basis).flatMap(([id, status]) => (status === "DISPROVEN" ? id : []));
  }

  /** Those of the current iteration. */
  verdicts(): Verdict[] {
    const { folder, iteration } = this.cell;
    return verdictsIn(currentCycle(folder)).filter((each) => each.iteration === iteration);
  }

  append(...events: NewEvent[]): void {
    // Abandoned work no longer holds the cell's lock, and its checks may have been cut short.
    currentScope().signal?.throwIfAborted();
    this.dish.append(this.id, ...events);
  }

  questionFor(
    agent: Agent,
    { phase, task = REVIEW_TASK, alsoSees = [] }: Turn,
  ): Question<{ verdict: string; summary: string; sources: Citation[] }> {
    const { cell } = this;
    const earlier = verdictsIn(currentCycle(cell.folder)).filter(
      (each) => compareMoments(each, { ...cell, phase }) < 0,
    );
    const prompt = `${dossier(backgroundOf(this.dish, cell), [...earlier, ...alsoSees])}\n\n## Your task\n${task}`;
    return {
      role: agent.id,
      system: reviewerPrompt(agent, this.config),
      prompt,
      schema: verdictSchema(agent),
      toolbox: this.evidence,
    };
  }

  /** An agent's verdict with its citations checked: from the events if it has spoken, and else by asking. */
  async consult(agent: Agent, turn: Turn): Promise<Verdict> {
    const { phase, step = agent.id } = turn;
    const given = this.verdicts().find((each) => each.step === step);
    if (given) return given;
    const { verdict, summary, sources: cited } = await ask(this.questionFor(agent, turn));
    const sources = await allOrFirstFailure(cited.map((citation) => this.evidence.check(citation)));
    const said = { step, phase, model: getModel(undefined, { role: agent.id }).name, verdict, summary };
    const result = { agent: agent.id, iteration: this.cell.iteration, ...said, sources };
    const events: NewEvent[] = [
      ...sources.map((data) => ({ type: "source_reviewed", data }) as const),
      { type: "verdict_issued", data: { ...said, sources_cited: sources } },
      ...(turn.along?.(result) ?? []),
    ];
    this.append(...events.map((event) => ({ ...event, agent: agent.id })));
    return result;
  }

  consultAll(agents: readonly Agent[], phase: Phase): Promise<Verdict[]> {
    return allOrFirstFailure(agents.map((agent) => this.consult(agent, { phase })));
  }
}
