import { z } from "zod";
import { InputError } from "../../core/errors.js";
import { suggest } from "../../core/suggest.js";
import { parseJson } from "../../storage/document-json.js";
import { columnKey } from "../../storage/table.js";

const PLAIN = ["input", "target", "id", "choices", "metadata"] as const;
/** These run code or read the host's files, so a file's records supply them only when the task says so. */
const TRUSTED = ["sandbox", "files", "setup"] as const;
const FIELDS = [...PLAIN, ...TRUSTED];
type Field = (typeof FIELDS)[number];

/** Which field of a record holds each field of a sample. `null` leaves one out. */
export type FieldMap = { [F in Exclude<Field, "input" | "metadata">]?: string | null } & {
  input?: string;
  /** The field that holds a mapping, or the fields to make one from. */
  metadata?: string | readonly string[] | null;
};

const name = z.string().nullish();
export const fieldMapSchema = z.strictObject({
  ...Object.fromEntries(FIELDS.map((field) => [field, name])),
  input: z.string().optional(),
  metadata: z.union([z.string(), z.array(z.string())]).nullish(),
});

export interface DataRecord {
  place: string;
  values: Record<string, unknown>;
  /** A field's value, with its numbers as the text that was typed: "1.0", not 1. */
  typed(key: string): unknown;
}

function embeddedJson(text: string, key: string, place: string): unknown {
  const parsed = parseJson(text);
  if (parsed.ok) return parsed.value;
  throw new InputError(`${place}  ${key}: ${parsed.problem}`);
}

function fieldValue(field: Field, key: string, { values, typed, place }: DataRecord): unknown {
  const value = field === "target" || field === "choices" ? typed(key) : values[key];
  if (field === "input") return value ?? "";
  if (typeof value !== "string") return value;
  if (value.trim() === "") return undefined;
  const isList = (field === "choices" || field === "sandbox") && /^\s*\[/.test(value);
  if (isList || field === "metadata" || field === "files") return embeddedJson(value, key, place);
  if (field !== "choices") return value;
  return (value.includes(",") ? value.split(",") : value.trim().split(/\s+/)).map((choice) => choice.trim());
}

interface Plan {
  keys: string;
  sources: [Field, string][];
  metadata?: [name: string, key: string | undefined][];
}

/** Makes samples from records by a map of fields. Names match whatever their case and spacing. */
export class FieldReader {
  #plan: Plan | undefined;
  /** Names in the map that no record has had yet, each with a hint. */
  readonly #unseen: Map<string, string>;

  constructor(private readonly map: FieldMap) {
    this.#unseen = new Map(Object.values(map).flatMap((names) => [names ?? []].flat().map((each) => [each, ""])));
  }

  read(record: DataRecord): object {
    const keys = Object.keys(record.values);
    if (this.#plan?.keys !== keys.join("\0")) this.#plan = this.#planFor(keys, record.place);
    const { sources, metadata } = this.#plan;
    const sample = Object.fromEntries(sources.map(([field, key]) => [field, fieldValue(field, key, record)]));
    if (!metadata) return sample;
    const pairs = metadata.map(([each, key]) => [each, key === undefined ? null : record.values[key]]);
    return { ...sample, metadata: Object.fromEntries(pairs) };
  }

  /** Whether a name in the map is still to be found, and so may be misspelt. */
  get lacksFields(): boolean {
    return this.#unseen.size > 0;
  }

  /** Call this after the last record. */
  finish(path: string): void {
    const [first] = this.#unseen;
    if (first && this.#plan) throw new InputError(`${path}  No record has the field "${first[0]}". ${first[1]}`);
  }

  #planFor(keys: readonly string[], place: string): Plan {
    const find = (wanted: string): string | undefined => {
      const key = keys.includes(wanted) ? wanted : keys.find((each) => columnKey(each) === columnKey(wanted));
      if (key !== undefined) this.#unseen.delete(wanted);
      else if (this.#unseen.get(wanted) === "") this.#unseen.set(wanted, suggest(wanted, keys));
      return key;
    };
    const claimed = new Set(Object.values(this.map).flatMap((names) => [names ?? []].flat().map(find)));
    const spare = keys.filter((key) => !claimed.has(key));
    const plan: Plan = { keys: keys.join("\0"), sources: [] };
    for (const field of FIELDS) {
      const mapped = this.map[field];
      if (mapped === null) continue;
      if (typeof mapped === "object") {
        plan.metadata = mapped.map((each) => [each, find(each)]);
        continue;
      }
      const key = find(mapped ?? field);
      // A column named "setup" that the task reads as its input is not also a script.
      if (!mapped && claimed.has(key) && key && !["input", "target", "id"].includes(field)) continue;
      const problem = key === undefined ? absence(field, mapped, spare) : mapped ? undefined : distrust(field);
      if (problem) throw new InputError(`${place}  ${problem}`);
      if (key !== undefined) plan.sources.push([field, key]);
    }
    return plan;
  }
}

function distrust(field: Field): string | undefined {
  if (!TRUSTED.some((each) => each === field)) return undefined;
  const fix = `If you trust this dataset, pass fields: { ${field}: "${field}" }. To ignore it, pass ${field}: null.`;
  return `The field "${field}" can run code or read your files. ${fix}`;
}

/** Why a record may not lack this field, if it may not. */
function absence(field: Field, mapped: string | undefined, spare: readonly string[]): string | undefined {
  const wanted = mapped ?? field;
  const hint = suggest(wanted, spare);
  if (field === "input" || (mapped && (field === "target" || field === "id"))) {
    const fix = spare.length > 0 ? `Add it, or name another with fields: { ${field}: "..." }. ${hint}` : "Add it.";
    return `Missing field "${wanted}". ${fix}`;
  }
  // Short names are near too many others: "idx" is no misspelling of "id".
  const near = wanted.length > 5 && spare.find((key) => hint === `Did you mean "${key}"?`);
  if (!near) return undefined;
  return `Unknown field "${near}". Rename it "${wanted}", or pass fields: { ${field}: "${near}" } or ${field}: null.`;
}
