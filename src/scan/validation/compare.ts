import { canonicalJson, isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import { suggest } from "../../core/suggest.js";
import { columnKey } from "../../storage/table.js";
import { booleanIn } from "../../storage/table-values.js";
import { isPositive, type Result, resultsOf } from "../result.js";
import type { ValidationCase } from "./case.js";
import { mismatch, numberIn, observeEqual, type Target } from "./equal.js";
import type { Observation } from "./figures.js";
import { isOrdering, ORDERINGS, type PredicateFunction, type PredicateName, TEXT_TESTS } from "./predicates.js";

/** One observation, or one for each key or label. */
export type Comparison = Observation | Map<string, Observation>;

const byKey = <T>(record: Record<string, T>, observe: (key: string, item: T) => Observation): Comparison =>
  new Map(Object.entries(record).map(([key, item]) => [key, observe(key, item)]));

function targetOf(value: JsonValue, spelling: unknown): Target {
  const text = typeof value === "string" ? value : JSON.stringify(value);
  return { value, text: typeof spelling === "string" ? spelling : text };
}

function observe(result: Result, target: Target, predicate: PredicateName): Observation {
  if (predicate === "eq") return observeEqual(result, target);
  if (predicate === "ne") return { kind: "checks", valid: !observeEqual(result, target).valid };
  const { value } = result;
  if (isOrdering(predicate)) {
    const bound = numberIn(target);
    if (typeof value !== "number" || bound === undefined) throw mismatch(value, target, `${predicate} needs numbers.`);
    return { kind: "checks", valid: ORDERINGS[predicate](value, bound) };
  }
  if (typeof value !== "string" || typeof target.value === "object") {
    throw mismatch(value, target, `${predicate} needs text.`);
  }
  return { kind: "checks", valid: TEXT_TESTS[predicate](value, target.text) };
}

/** Several results answer yes if any of them does. On any other target they must agree. */
function observeAll(members: readonly Result[], target: Target, predicate: PredicateName): Observation {
  const [first = { value: null }] = members;
  const seen = members.map((member) => observe(member, target, predicate));
  const yesOrNo = seen.filter((observation) => observation.kind === "binary");
  if (yesOrNo[0] && yesOrNo.length === seen.length) return yesOrNo.find(({ actual }) => actual) ?? yesOrNo[0];
  if (members.every(({ value }) => canonicalJson(value) === canonicalJson(first.value))) {
    return seen[0] ?? observe(first, target, predicate);
  }
  const values = members.map(({ value }) => value);
  throw mismatch(values, target, "The results in this set differ. Use labels, or a predicate function.");
}

function fieldIn({ value }: Result, key: string, target: Target): Result {
  if (!isRecord(value)) throw mismatch(value, target, `It has no fields, and the target is for the field "${key}".`);
  const names = Object.keys(value);
  const name = names.includes(key) ? key : names.find((candidate) => columnKey(candidate) === columnKey(key));
  if (name === undefined) throw new Error(`The value has no field "${key}". ${suggest(key, names)}`);
  return { value: value[name] ?? null };
}

function compareLabels(result: Result, labels: Record<string, boolean>): Comparison {
  if (result.type !== "resultset") throw new Error("Labels need a result set, and this is one result. Use a target.");
  const found = resultsOf(result).flatMap(({ label, value }) => (label && isPositive(value) ? columnKey(label) : []));
  return byKey(labels, (label, expected) => {
    const actual = found.includes(columnKey(label));
    return { kind: "binary", valid: expected === actual, expected, actual };
  });
}

/** A function only says whether the result is right, which gives the result's side of a yes-or-no target. */
function fromVerdict(valid: boolean, target: JsonValue | undefined): Observation {
  const isWord = typeof target === "boolean" || (typeof target === "string" && /^(yes|no)$/i.test(target));
  const expected = isWord ? booleanIn(String(target)) : undefined;
  if (expected === undefined) return { kind: "checks", valid };
  return { kind: "binary", valid, expected, actual: valid === expected };
}

async function compareWith(predicate: PredicateFunction, result: Result, target: JsonValue): Promise<Comparison> {
  const valid: unknown = await predicate(result, target);
  if (typeof valid === "boolean") return fromVerdict(valid, target);
  const verdicts = isRecord(valid) ? Object.values(valid) : [];
  if (verdicts.length === 0 || verdicts.some((verdict) => typeof verdict !== "boolean")) {
    throw new Error(`The predicate returned ${JSON.stringify(valid)}. It must return a boolean, or a map of booleans.`);
  }
  return byKey(valid as Record<string, boolean>, (key, ok) => fromVerdict(ok, isRecord(target) ? target[key] : null));
}

/** Rejects, with the reason, where the predicate cannot apply. */
export async function compare(
  { target = null, labels, spelling }: ValidationCase,
  result: Result,
  predicate: PredicateName | PredicateFunction,
): Promise<Comparison> {
  if (labels) return compareLabels(result, labels);
  if (typeof predicate === "function") return compareWith(predicate, result, target);
  const members = resultsOf(result);
  if (!isRecord(target)) return observeAll(members, targetOf(target, spelling), predicate);
  return byKey(target as JsonObject, (key, value) => {
    const part = targetOf(value, isRecord(spelling) ? spelling[key] : undefined);
    const fields = members.map((member) => fieldIn(member, key, part));
    return observeAll(fields, part, predicate);
  });
}
