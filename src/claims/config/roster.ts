import { INSTRUCTIONS } from "../prompts/instructions.js";

export const REDIRECTS = ["DEFER_OPEN", "DEFER_CLOSED", "NEEDS_EXPERIMENT"] as const;

export interface Agent {
  id: string;
  display_name: string;
  is_lead: boolean;
  scope: string | null;
  /** 1 is research and 2 is critique. An agent with neither has a fixed place in the review, or none. */
  phase: 1 | 2 | null;
  blocking: boolean | "conditional";
  verdicts_pass: string[];
  verdicts_block: string[];
  /** The cell's outcome when this agent alone blocks it. */
  redirect_on_block: (typeof REDIRECTS)[number] | null;
  instruction: string;
}

export interface Debate {
  pair: [string, string];
  /** In a round each side speaks once. A half gives the first side the last word. */
  rounds: number;
  purpose: string;
}

/** The agents that have a place of their own in the pipeline, and so cannot be left out. */
export const FIXED_ROLES = [
  "decomposition_lead",
  "cell_lead",
  "red_team_lead",
  "evidence_evaluator",
  "socratic_questioner",
] as const;
export type FixedRole = (typeof FIXED_ROLES)[number];

export function blankAgent(id: string): Agent {
  const display_name = id.replace(/_/g, " ").replace(/\b\w/g, (letter) => letter.toUpperCase());
  const verdicts = { verdicts_pass: [], verdicts_block: [], redirect_on_block: null };
  return { id, display_name, is_lead: false, scope: null, phase: null, blocking: false, ...verdicts, instruction: "" };
}

function agent(id: keyof typeof INSTRUCTIONS, traits: Partial<Agent>, pass: string, block?: string): Agent {
  const verdicts = { verdicts_pass: pass.split(" "), verdicts_block: block?.split(" ") ?? [] };
  return { ...blankAgent(id), ...traits, ...verdicts, instruction: INSTRUCTIONS[id].replace(/\s+/g, " ") };
}

const lead = (scope: string): Partial<Agent> => ({ is_lead: true, scope });
const RESEARCH = { phase: 1, blocking: true } as const;
const CRITIQUE = { phase: 2, blocking: true } as const;

export const ROSTER: readonly Agent[] = [
  agent("decomposition_lead", lead("decomposition"), "DECOMPOSITION_COMPLETE DECOMPOSITION_NEEDS_REFINEMENT"),
  agent("cell_lead", lead("pipeline"), "PIPELINE_COMPLETE PIPELINE_STALLED"),
  agent("red_team_lead", lead("red_team"), "STRONG_DISPROVAL_CASE WEAK_DISPROVAL_CASE NO_CONTRADICTING_EVIDENCE"),
  agent("socratic_questioner", {}, "CLARIFIED ASSUMPTIONS_CHALLENGED EVIDENCE_MAPPED VERIFIED"),
  agent("investigator", RESEARCH, "EVIDENCE_SUFFICIENT EVIDENCE_CONTRADICTS", "NEEDS_MORE_EVIDENCE CANNOT_DETERMINE"),
  agent("freshness_checker", RESEARCH, "EVIDENCE_CURRENT STALE_BUT_HOLDS", "MATERIALLY_STALE"),
  agent("dependency_auditor", RESEARCH, "DEPENDENCIES_CLEAN", "UNVALIDATED_DEPS CIRCULAR_REASONING"),
  agent("skeptic", CRITIQUE, "ARGUMENT_WITHSTANDS_CRITIQUE", "CRITICAL_FLAW_FOUND UNADDRESSED_COUNTERARGUMENT"),
  agent("champion", CRITIQUE, "STRONG_CASE DEFENSIBLE_WITH_CAVEATS", "CANNOT_DEFEND"),
  agent("pragmatist", CRITIQUE, "PRODUCTION_READY DIRECTIONALLY_CORRECT", "WOULD_NOT_SHIP_THIS"),
  agent("simplifier", { phase: 2 }, "APPROPRIATELY_SCOPED COULD_BE_SIMPLER", "OVERCOMPLICATED"),
  agent(
    "triage",
    { phase: 2, blocking: "conditional", redirect_on_block: "DEFER_OPEN" },
    "HIGH_VALUE MODERATE_VALUE",
    "LOW_VALUE_DEFER",
  ),
  agent("impact_assessor", { phase: 2 }, "CRITICAL_PATH SUPPORTING_NOT_BLOCKING ISOLATED_LOW_IMPACT"),
  agent("evidence_evaluator", {}, "EVIDENCE_CONFIRMS EVIDENCE_REFUTES EVIDENCE_INCONCLUSIVE"),
];

export const DEBATES: readonly Debate[] = [
  { pair: ["skeptic", "champion"], rounds: 1.5, purpose: "Does the finding survive the strongest objection to it?" },
  { pair: ["skeptic", "pragmatist"], rounds: 1, purpose: "Would the objection change what anyone should do?" },
  {
    pair: ["simplifier", "impact_assessor"],
    rounds: 1,
    purpose: "Can the claim be narrowed without harm to what rests on it?",
  },
  { pair: ["triage", "impact_assessor"], rounds: 1, purpose: "Does enough rest on the claim to pay for more work?" },
];

export const SOURCE_LEVELS = [
  { name: "Direct measurement", description: "Data recorded from an experiment that the user ran" },
  { name: "Official documentation", description: "A specification, record or publication of the responsible body" },
  { name: "Calculation", description: "A result worked out in the open from known inputs" },
  { name: "Expert consensus", description: "Agreement among experts who are independent of each other" },
  { name: "One expert", description: "The view of a single credible person" },
  { name: "Community report", description: "A forum, social media or an anecdote" },
];
