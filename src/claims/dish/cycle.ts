import type { CheckedSource } from "../evidence/evidence-store.js";
import { readEvents } from "./event-file.js";
import { type CellEvent, ofType, ownEvents, PHASES, type Phase, type StoredEvent } from "./events.js";

/** One reply of one agent. */
export interface Verdict {
  agent: string;
  step: string;
  phase: Phase;
  iteration: number;
  model: string;
  verdict: string;
  summary: string;
  sources: CheckedSource[];
}

/** A cell's events, by review cycle. The last is the current one. */
export function cyclesOf(events: readonly StoredEvent[]): CellEvent[][] {
  const cycles: CellEvent[][] = [[]];
  for (const event of ownEvents(events)) {
    if (event.type === "cell_reopened") cycles.push([]);
    cycles.at(-1)?.push(event);
  }
  return cycles;
}

export const cyclesIn = (folder: string): CellEvent[][] => cyclesOf(readEvents(folder));
export const currentCycle = (folder: string): CellEvent[] => cyclesIn(folder).at(-1) ?? [];

type Moment = Pick<Verdict, "iteration" | "phase">;

export function compareMoments(a: Moment, b: Moment): number {
  return a.iteration - b.iteration || PHASES.indexOf(a.phase) - PHASES.indexOf(b.phase);
}

/** In an order that does not depend on which reply came first, so that a resumed review writes the same prompts. */
export function verdictsIn(cycle: readonly CellEvent[]): Verdict[] {
  return ofType(cycle, "verdict_issued")
    .map(({ agent, iteration, data: { sources_cited, ...data } }) => ({
      agent,
      iteration,
      ...data,
      sources: sources_cited,
    }))
    .sort((a, b) => compareMoments(a, b) || a.step.localeCompare(b.step, "en", { numeric: true }));
}

const citationKey = ({ url, quote, supports_or_contradicts }: CheckedSource): string =>
  JSON.stringify([url, quote, supports_or_contradicts]);

/** Each citation once, as it was last judged. A check that succeeded stands, since its snapshot is kept. */
export function distinctSources(sources: readonly CheckedSource[]): CheckedSource[] {
  const distinct = new Map<string, CheckedSource>();
  for (const source of sources) {
    const key = citationKey(source);
    if (source.verified || !distinct.get(key)?.verified) distinct.set(key, source);
  }
  return [...distinct.values()];
}

export function sourcesIn(cycle: readonly CellEvent[]): CheckedSource[] {
  const rechecked = ofType(cycle, "sources_rechecked").flatMap(({ data }) => data.sources);
  // A page that was fetched again has the last word.
  const latest = new Map(rechecked.map((source) => [citationKey(source), source]));
  return distinctSources(verdictsIn(cycle).flatMap(({ sources }) => sources)).map(
    (source) => latest.get(citationKey(source)) ?? source,
  );
}
