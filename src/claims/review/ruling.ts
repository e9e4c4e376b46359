import type { Status } from "../dish/states.js";
import type { CheckedSource } from "../evidence/evidence-store.js";

export interface Ruling {
  status: Status;
  reason: string;
  /** A source that might have decided it, had it answered. */
  unreached?: string;
}

const DECISIONS: Record<string, Status> = { EVIDENCE_CONFIRMS: "VALIDATED", EVIDENCE_REFUTES: "DISPROVEN" };

/** The sources on the side of a decision. */
export function sourcesFor(status: Status, sources: readonly CheckedSource[]): CheckedSource[] {
  const side = status === "VALIDATED" ? "supports" : "contradicts";
  return sources.filter(({ supports_or_contradicts }) => supports_or_contradicts === side);
}

export function decides({ verified, level }: CheckedSource, levels: readonly number[]): boolean {
  return verified && levels.includes(level);
}

/** What the evaluator's verdict comes to, once code has had its say. `disproven` lists such dependencies. */
export function ruling(
  { verdict, summary }: { verdict: string; summary: string },
  sources: readonly CheckedSource[],
  levels: readonly number[],
  disproven: readonly string[],
): Ruling {
  const status = DECISIONS[verdict];
  const deferred = (why: string): Ruling => ({
    status: "DEFER_OPEN",
    reason: `${why} The evaluator said ${verdict}: ${summary}`,
  });
  if (!status) return deferred("The evidence does not decide it.");
  if (status === "VALIDATED" && disproven.length > 0)
    return deferred(`It depends on ${disproven.join(", ")}, which is disproven.`);
  const own = sourcesFor(status, sources);
  if (own.some((source) => decides(source, levels))) return { status, reason: summary };
  const side = status === "VALIDATED" ? "supports" : "contradicts";
  const failed = own.find(({ transient }) => transient) ?? own.find(({ verified }) => !verified);
  const cause = failed && `${failed.url}: ${failed.reason}`;
  const outcome = deferred(`No verified source of level ${levels.join(", ")} ${side} it.${cause ? ` ${cause}` : ""}`);
  return failed?.transient ? { ...outcome, unreached: cause } : outcome;
}
