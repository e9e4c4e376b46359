import { InputError } from "../../core/errors.js";
import { definedOnly, isRecord, type JsonValue } from "../../core/json.js";
import { suggest } from "../../core/suggest.js";
import { columnKey } from "../../storage/table.js";
import { booleanIn } from "../../storage/table-values.js";
import { fieldOf, holdsTarget, rejectMisspeltField } from "./fields.js";
import { originIn } from "./origin.js";
import { PREDICATE_NAMES, type PredicateName } from "./predicates.js";

/** What one input should give. It has either `target` or `labels`. */
export interface ValidationCase {
  /** The id of a transcript, message or event, or the ids of an input made of several. */
  id: string | string[];
  target?: JsonValue;
  /** For a result set: whether each label should have a positive result. */
  labels?: Record<string, boolean>;
  predicate?: PredicateName;
  split?: string;
  /** How the case came to be labelled: the mark of a draw, "random" or "picked". */
  origin?: string;
  /** @internal The target as typed, where reading it changed it (`1.10`, `TRUE`). Values that are text are compared with this. */
  spelling?: string | Record<string, string>;
}

/** A case as it was written, in a file or in code. */
export interface WrittenCase {
  value: unknown;
  place(keys: readonly PropertyKey[]): string;
  spelling(keys: readonly PropertyKey[]): string | undefined;
}

interface Part {
  value: unknown;
  keys: PropertyKey[];
}

const isBlank = (value: unknown): boolean =>
  value == null || Number.isNaN(value) || (typeof value === "string" && value.trim() === "");

/** Equal for the ways of writing one id: "a,b", "a, b" and ["a", "b"]. */
export function idKey(id: string | readonly string[]): string {
  return [id]
    .flat()
    .flatMap((part) => part.split(","))
    .map((part) => part.trim().normalize())
    .join(",");
}

export function predicateNamed(name: unknown, place: string): PredicateName {
  const known = PREDICATE_NAMES.find((candidate) => candidate === String(name).trim().toLowerCase());
  if (!known) throw new InputError(`${place}  Unknown predicate "${name}". ${suggest(String(name), PREDICATE_NAMES)}`);
  return known;
}

function nameIn(written: WrittenCase, { value, keys }: Part): string {
  if (typeof value === "string") return value.trim();
  const typed = written.spelling(keys) ?? (Number.isSafeInteger(value) ? String(value) : undefined);
  if (typed === undefined)
    throw new InputError(`${written.place(keys)}  The ${String(keys[0])} must be text in quotes.`);
  return typed;
}

function readId(written: WrittenCase, { value, keys }: Part): string | string[] {
  if (Array.isArray(value)) return value.map((item, index) => nameIn(written, { value: item, keys: [...keys, index] }));
  return idsInCell(nameIn(written, { value, keys }));
}

export function idsInCell(text: string): string | string[] {
  // A list in a cell is JSON, or Python's ['a', 'b'] as pandas writes it.
  const listed = /^\[\s*(["'].*["'])\s*\]$/.exec(text)?.[1];
  if (listed) return listed.split(",").map((part) => part.trim().replace(/^["']|["']$/g, ""));
  return text.includes(",") ? text.split(",").map((part) => part.trim()) : text;
}

function readLabel(written: WrittenCase, name: string, { value, keys }: Part): boolean | undefined {
  if (typeof value === "boolean") return value;
  if (typeof value === "number") return value !== 0;
  if (typeof value === "string" && /^(#?n\/?a|nan|null)$/i.test(value.trim())) return undefined;
  const meant = typeof value === "string" ? booleanIn(value) : undefined;
  if (meant !== undefined) return meant;
  const found = JSON.stringify(value);
  throw new InputError(`${written.place(keys)}  Label "${name}" is ${found}. Write true or false, or leave it blank.`);
}

/** The filled-in entries of a map, whether written as one field (`labels`) or as a field each (`label_NAME`). */
function entriesOf(record: Record<string, unknown>, whole: Part | undefined, prefix: string): [string, Part][] {
  const nested = Object.entries(isRecord(whole?.value) ? whole.value : {}).map(([key, value]): [string, Part] => [
    key,
    { value, keys: [...(whole?.keys ?? []), key] },
  ]);
  const flat = Object.entries(record).flatMap(([name, value]): [string, Part][] => {
    const { field, key } = fieldOf(name);
    return field === prefix && key !== undefined ? [[key, { value, keys: [name] }]] : [];
  });
  return [...nested, ...flat].filter(([, part]) => !isBlank(part.value));
}

function readTarget(written: WrittenCase, plain: Part | undefined, entries: [string, Part][]): Partial<ValidationCase> {
  const changed = ({ value, keys }: Part): string | undefined => {
    const typed = typeof value === "string" ? undefined : written.spelling(keys);
    return typed === String(value) ? undefined : typed;
  };
  if (plain) return { target: plain.value as JsonValue, spelling: changed(plain) };
  if (entries.length === 0) return {};
  const spelling = definedOnly(Object.fromEntries(entries.map(([key, part]) => [key, changed(part)])));
  return {
    target: Object.fromEntries(entries.map(([key, part]) => [key, part.value as JsonValue])),
    spelling: Object.keys(spelling).length > 0 ? (spelling as Record<string, string>) : undefined,
  };
}

/** Undefined for a case that nobody has labelled yet. */
export function readCase(written: WrittenCase): ValidationCase | undefined {
  const { value: record, place } = written;
  if (!isRecord(record)) throw new InputError(`${place([])}  A case must be a mapping with an "id" and a "target".`);
  for (const name of Object.keys(record)) rejectMisspeltField(name, () => place([name]));
  if (!Object.keys(record).some(holdsTarget)) {
    throw new InputError(`${place([])}  This case has no "target" or "labels". If it is not labelled yet, use null.`);
  }
  const field = (wanted: string): Part | undefined => {
    const name = Object.keys(record).find((candidate) => columnKey(candidate) === wanted);
    return name === undefined || isBlank(record[name]) ? undefined : { value: record[name], keys: [name] };
  };
  const [id, target, labelMap, predicate, split] = ["id", "target", "labels", "predicate", "split"].map(field);
  if (labelMap && !isRecord(labelMap.value)) {
    throw new InputError(`${place(labelMap.keys)}  "labels" must map names to true or false. In CSV, use label_NAME.`);
  }

  const plain = isRecord(target?.value) ? undefined : target;
  const keyed = entriesOf(record, target, "target");
  const labels = entriesOf(record, labelMap, "label").flatMap(([name, part]) => {
    const expected = readLabel(written, name, part);
    return expected === undefined ? [] : [[name, expected] as const];
  });
  const kinds = [plain ? "target" : [], keyed.length > 0 ? "target_KEY" : [], labels.length > 0 ? "labels" : []].flat();
  if (kinds.length === 0) return undefined;
  if (kinds.length > 1) throw new InputError(`${place([])}  This case has ${kinds.join(" and ")}. Keep one of them.`);
  if (!id) throw new InputError(`${place([])}  This case has no "id". Add the id of its transcript, message or event.`);

  const named = predicate && predicateNamed(predicate.value, place(predicate.keys));
  if (named && named !== "eq" && labels.length > 0) {
    throw new InputError(`${place([])}  Labels are only present or absent. Remove the predicate "${named}".`);
  }
  return {
    id: readId(written, id),
    ...definedOnly({
      ...readTarget(written, plain, keyed),
      labels: labels.length > 0 ? Object.fromEntries(labels) : undefined,
      predicate: named,
      split: split && nameIn(written, split),
      origin: originIn(field("origin")?.value, () => place([])),
    }),
  };
}
