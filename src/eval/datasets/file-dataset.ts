import { existsSync } from "node:fs";
import { basename, dirname, extname } from "node:path";
import { z } from "zod";
import { InputError, messageOf } from "../../core/errors.js";
import { isRecord, type JsonObject } from "../../core/json.js";
import { checkValue } from "../../storage/document-check.js";
import { localPath } from "../../storage/files.js";
import { columnKey } from "../../storage/table.js";
import type { Dataset, Sample } from "../sample.js";
import { checkSample } from "./check-sample.js";
import { type Entry, Problems } from "./entry.js";
import { type DataRecord, type FieldMap, FieldReader, fieldMapSchema } from "./fields.js";
import { type Limit, orderShape, rangeOf, seedOf, shuffled } from "./order.js";
import { checkMediaWithin, rebased } from "./rebase.js";
import { csvRecords, jsonRecords, type Records } from "./records.js";

export interface DatasetOptions<Row> {
  /** A map of field names, or a function that gives a record's sample, several, or undefined to drop it. */
  fields?: FieldMap | ((record: Row) => Sample | readonly Sample[] | undefined);
  name?: string;
  limit?: Limit;
  /** A seed. `true` is 1. */
  shuffle?: boolean | number;
}

/** What a file's dataset can tell beyond its samples. */
export interface FileSource {
  shuffled: boolean;
  /** Equal for datasets that make the same samples of the same bytes. Absent where a function makes them. */
  recipe?: string;
  locate(base: string): string;
  entries(base: string, problems: Problems, signal?: AbortSignal): AsyncIterable<Entry<Sample>>;
}

// By the function and not the dataset, so that a renamed copy is still known, and one with other samples is not.
const sources = new WeakMap<Dataset["samples"], FileSource>();

export function fileSourceOf(dataset: Dataset): FileSource | undefined {
  return sources.get(dataset.samples);
}

function converted(convert: (record: never) => unknown, { values, place }: DataRecord): unknown[] {
  try {
    const made = convert(values as never);
    if (!(made instanceof Promise)) return [made ?? []].flat();
    made.catch(() => {});
  } catch (error) {
    throw new InputError(`${place}  The "fields" function threw: ${messageOf(error)}`, { cause: error });
  }
  throw new InputError(`${place}  The "fields" function must not be async.`);
}

export async function* numbered(entries: AsyncIterable<Entry<Sample>>): AsyncGenerator<Entry> {
  let position = 0;
  for await (const { place, sample } of entries) yield { place, sample: { id: ++position, ...sample } };
}

function fileDataset(
  kind: string,
  file: string,
  options: DatasetOptions<never>,
  read: (path: string) => Records,
): Dataset {
  const { fields = {}, name = basename(file, extname(file)) } = options;
  const [[start, stop], seed] = [rangeOf(options.limit), seedOf(options.shuffle)];
  const locate = (base: string): string =>
    [localPath(file, base), localPath(file)].find(existsSync) ?? localPath(file, base);

  async function* all(
    base: string,
    reader: FieldReader | undefined,
    problems: Problems,
    signal?: AbortSignal,
  ): AsyncGenerator<Entry<Sample>> {
    const path = locate(base);
    const entriesOf = (record: DataRecord): Entry<Sample>[] =>
      (typeof fields === "function" ? converted(fields, record) : [reader?.read(record)]).map((given) => {
        const sample = rebased(checkSample(given, record.place), dirname(path), base);
        if (reader) checkMediaWithin(sample, dirname(path), base, record.place);
        return { place: record.place, sample };
      });
    for await (const record of read(path)) {
      signal?.throwIfAborted();
      yield* problems.attempt(() => entriesOf(record())) ?? [];
    }
    reader?.finish(path);
  }

  async function* entries(base: string, problems: Problems, signal?: AbortSignal): AsyncGenerator<Entry<Sample>> {
    const reader = typeof fields === "function" ? undefined : new FieldReader(fields);
    const source = all(base, reader, problems, signal);
    // Without ids of their own, samples that have been moved or skipped to would be numbered by their new places.
    const ordered = seed !== undefined ? shuffled(numbered(source), seed, stop) : start > 0 ? numbered(source) : source;
    let index = 0;
    for await (const entry of ordered) {
      if (index >= start && index < stop) yield entry;
      if (++index >= stop && !reader?.lacksFields) return;
    }
  }

  async function* samples(base: string): AsyncGenerator<Sample> {
    const problems = new Problems();
    for await (const { sample } of problems.through(entries(base, problems))) yield sample;
  }
  const recipe = typeof fields === "function" ? undefined : JSON.stringify([kind, options]);
  sources.set(samples, { shuffled: seed !== undefined, recipe, locate, entries });
  return { name, location: file, samples };
}

/** Building a schema costs far more than using it, and a sweep makes a dataset for each task. */
function argumentCheck(owner: string, more: z.ZodRawShape = {}): (file: unknown, options: unknown) => void {
  const schemaWith = (fields: z.ZodType): z.ZodType =>
    z.strictObject({ fields, name: z.string().optional(), ...orderShape, ...more });
  const [coded, mapped] = [schemaWith(z.unknown()), schemaWith(fieldMapSchema.optional())];
  return (file, options) => {
    if (typeof file !== "string" || file === "") throw new InputError(`${owner} takes the path of a file first.`);
    checkValue(owner, options, isRecord(options) && typeof options.fields === "function" ? coded : mapped);
  };
}

const mark = z.string().regex(/^[^"\r\n]$/, 'Give one character, such as ";" or "\\t"');
const checkJson = argumentCheck("jsonDataset()");
const checkCsv = argumentCheck("csvDataset()", { delimiter: mark.optional() });

/** The samples in a file that holds a JSON array or JSON lines. It is read when they are needed. */
export function jsonDataset<Row = JsonObject>(file: string, options: DatasetOptions<Row> = {}): Dataset {
  checkJson(file, options);
  return fileDataset("json", file, options, jsonRecords);
}

/** The samples in a CSV or TSV file with a header. Every cell is text. */
export function csvDataset<Row = Record<string, string>>(
  file: string,
  options: DatasetOptions<Row> & { delimiter?: string } = {},
): Dataset {
  checkCsv(file, options);
  const { fields, delimiter } = options;
  const input = typeof fields === "function" ? undefined : columnKey(fields?.input ?? "input");
  const isHeader = (keys: readonly string[]): boolean => input !== undefined && keys.includes(input);
  return fileDataset("csv", file, options, (path) => csvRecords(path, { delimiter, isHeader }));
}
