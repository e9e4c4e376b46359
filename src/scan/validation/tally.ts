import { messageOf } from "../../core/errors.js";
import { definedOnly, type JsonValue } from "../../core/json.js";
import type { Result } from "../result.js";
import { idKey, type ValidationCase } from "./case.js";
import { type Comparison, compare } from "./compare.js";
import { type Counts, type Figures, figuresOf, type Observation, passRate } from "./figures.js";
import type { Valid } from "./predicates.js";
import type { ValidationSet } from "./set.js";

/** The validation_* columns of one row. */
export interface CaseOutcome {
  target: JsonValue;
  /** Null when the row errored or could not be compared. */
  valid: Valid | null;
  predicate?: string;
  split?: string;
}

export interface ValidationReport {
  /** Every case is exactly one of matched, unmatched and errored. */
  coverage: { cases: number; matched: number; unmatched: number; errored: number };
  /** The first few. */
  unmatched_ids: ValidationCase["id"][];
  /** The first few. */
  errors: { id: ValidationCase["id"]; reason: string }[];
  /** With map targets or labels, over all keys together. */
  overall: Figures;
  by_key: Record<string, Figures>;
  entries: { id: ValidationCase["id"]; target: JsonValue; valid: Valid }[];
  /** What Scout reads. It derives precision and recall from these, so only yes-or-no targets have them. */
  metrics: Counts | null;
  metrics_by_key: Record<string, Counts> | null;
}

interface CaseState {
  item: ValidationCase;
  comparisons: Comparison[];
  error?: string;
}

const EXAMPLES = 5;

const targetOf = ({ target, labels }: ValidationCase): JsonValue => labels ?? target ?? null;

function validOf(comparison: Comparison): Valid {
  if (!(comparison instanceof Map)) return comparison.valid;
  return Object.fromEntries([...comparison].map(([key, { valid }]) => [key, valid]));
}

function countsOf(figures: Figures): Counts | null {
  return figures.kind === "binary" ? { tp: figures.tp, fp: figures.fp, tn: figures.tn, fn: figures.fn } : null;
}

function summarise(comparisons: readonly Comparison[]): Pick<ValidationReport, "overall" | "by_key"> {
  const keyed = new Map<string, Observation[]>();
  for (const [key, observation] of comparisons.flatMap((item) => (item instanceof Map ? [...item] : []))) {
    const seen = keyed.get(key) ?? [];
    seen.push(observation);
    keyed.set(key, seen);
  }
  const all = comparisons.flatMap((item) => (item instanceof Map ? [...item.values()] : item));
  const pooled = figuresOf(all);
  return {
    // Classes or amounts under different keys are different things, and share no matrix or scale.
    overall: keyed.size === 0 || pooled.kind === "binary" ? pooled : passRate(all),
    by_key: Object.fromEntries([...keyed].map(([key, seen]) => [key, figuresOf(seen)])),
  };
}

/** Checks one scanner's rows against a set as they pass. It keeps nothing of a row that matches no case. */
export class ValidationTally {
  readonly #predicate: NonNullable<ValidationSet["predicate"]>;
  readonly #cases: Map<string, CaseState>;

  constructor({ cases, predicate = "eq" }: ValidationSet) {
    this.#predicate = predicate;
    this.#cases = new Map(cases.map((item) => [idKey(item.id), { item, comparisons: [] }]));
  }

  async add(
    inputIds: readonly string[],
    outcome: { result: Result } | { error: string },
  ): Promise<CaseOutcome | undefined> {
    const state = this.#cases.get(idKey(inputIds));
    if (!state) return undefined;
    const { item } = state;
    const predicate = item.labels ? "eq" : (item.predicate ?? this.#predicate);
    const compared =
      "error" in outcome ? outcome.error : await compare(item, outcome.result, predicate).catch(messageOf);
    if (typeof compared === "string") state.error ??= compared;
    else state.comparisons.push(compared);
    return {
      target: targetOf(item),
      valid: typeof compared === "string" ? null : validOf(compared),
      ...definedOnly({ predicate: typeof predicate === "string" ? predicate : undefined, split: item.split }),
    };
  }

  report(): ValidationReport {
    const states = [...this.#cases.values()];
    const errors = states.flatMap(({ item, error }) => (error === undefined ? [] : { id: item.id, reason: error }));
    const unmatched = states.filter(({ comparisons, error }) => comparisons.length === 0 && error === undefined);
    const { overall, by_key } = summarise(states.flatMap(({ comparisons }) => comparisons));
    const counts = Object.entries(by_key).flatMap(([key, figures]) => {
      const own = countsOf(figures);
      return own ? [[key, own] as const] : [];
    });
    return {
      coverage: {
        cases: states.length,
        matched: states.length - unmatched.length - errors.length,
        unmatched: unmatched.length,
        errored: errors.length,
      },
      unmatched_ids: unmatched.slice(0, EXAMPLES).map(({ item }) => item.id),
      errors: errors.slice(0, EXAMPLES),
      overall,
      by_key,
      entries: states.flatMap(({ item, comparisons }) =>
        comparisons.map((comparison) => ({ id: item.id, target: targetOf(item), valid: validOf(comparison) })),
      ),
      metrics: countsOf(overall),
      metrics_by_key: counts.length > 0 ? Object.fromEntries(counts) : null,
    };
  }
}
