import type { CheckedSource } from "../evidence/evidence-store.js";
import type { QueueState, Status } from "./states.js";

export const PHASES = [
  "socratic",
  "research",
  "freshness",
  "critique",
  "debate",
  "audit",
  "red_team",
  "evaluation",
] as const;
export type Phase = (typeof PHASES)[number];

export interface Passage {
  url: string;
  title: string;
  passage: string;
}

/** The status of each dependency, as a review or a deferral found it. */
export type Basis = Record<string, Status | "MISSING">;

interface Origin {
  colony_id: string;
  claim_text: string;
  level: number;
  dependencies: string[];
}

interface Imported extends Origin {
  status: Status;
  queue_state: QueueState;
  created_at: string;
  basis: Basis;
  evidence: string;
  summary?: string;
}

export interface Move {
  from: QueueState;
  to: QueueState;
  status: Status;
  /** Of an outcome, in words. */
  reason?: string;
  /** These are set by the move that leaves `queued`. */
  basis?: Basis;
  passages?: Passage[];
  max_iterations?: number;
  waiting_for?: string[];
}

interface EventData {
  cell_created: Origin;
  cell_imported: Imported;
  decomposition_created: { parent_cell_id: string; child_cell_ids: string[] };
  dependency_added: { dependency: string };
  state_changed: Move;
  /** `step` names the call within its iteration. */
  verdict_issued: {
    step: string;
    phase: Phase;
    model: string;
    verdict: string;
    summary: string;
    sources_cited: CheckedSource[];
  };
  source_reviewed: CheckedSource;
  sources_rechecked: { sources: CheckedSource[] };
  debate_mediated: { from_agent: string; to_agent: string; exchange_summary: string };
  convergence_checked: {
    converged: boolean;
    blocking_verdicts: Record<string, string>;
    weakest_link?: string;
    focused_directive?: string;
  };
  decomposition_audit: { iteration: number; suggestion: string; should_restructure: boolean };
  review_failed: { error: string };
  evidence_appended: Passage & { summary: string; snapshot: string; level?: number };
  cell_reopened: { trigger: string; prior_status: Status; guidance?: string };
  propagation_triggered: { reopened_cell_id: string; flagged_dependents: string[] };
}

type Typed = { [Type in keyof EventData]: { type: Type; data: EventData[Type] } }[keyof EventData];

export type NewEvent = Typed & { agent?: string; iteration?: number };

/** A line of `events.jsonl`. Those that Petri wrote have no `version`. */
export interface StoredEvent {
  id: string;
  cell_id: string;
  timestamp: string;
  type: string;
  agent: string;
  iteration: number;
  data: object;
  version?: number;
}

/** An event that Inquest wrote. Only these bear on a cell's state. */
export type CellEvent = StoredEvent & Typed;
export type EventOf<Type extends keyof EventData> = StoredEvent & { type: Type; data: EventData[Type] };

export function ownEvents(events: readonly StoredEvent[]): CellEvent[] {
  return events.filter((event): event is CellEvent => event.version !== undefined);
}

export function ofType<Type extends keyof EventData>(events: readonly StoredEvent[], type: Type): EventOf<Type>[] {
  return events.filter((event): event is EventOf<Type> => event.version !== undefined && event.type === type);
}
