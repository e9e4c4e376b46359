import type { Status } from "../dish/states.js";
import type { CheckedSource } from "../evidence/evidence-store.js";

export interface Ruling {
  status: Status;
  reason: string;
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
  const unreached = own.some(({ transient }) => transient)
    ? " Some could not be reached, so a later review may do better."
    : "";
  return deferred(
    `No verified source of level ${levels.join(", ")} ${status === "VALIDATED" ? "supports" : "contradicts"} it.${unreached}`,
  );
}
