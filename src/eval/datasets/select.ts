import { rmSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../../core/errors.js";
import { sha256 } from "../../core/hash.js";
import { definedOnly } from "../../core/json.js";
import { KeyTable } from "../../core/key-table.js";
import { plural } from "../../core/text.js";
import { checkValue } from "../../storage/document-check.js";
import { withWriter } from "../../storage/write.js";
import type { Dataset, IdentifiedSample, Sample } from "../sample.js";
import { checkSampleFiles } from "../sandboxes/sample-files.js";
import { checkSample } from "./check-sample.js";
import { digester } from "./digest.js";
import { type Entry, Problems } from "./entry.js";
import { fileSourceOf, numbered } from "./file-dataset.js";
import { IdFilter } from "./id-filter.js";
import { checkMedia, withMediaInline } from "./media.js";
import { type Limit, orderShape, rangeOf, seedOf, shuffled } from "./order.js";

export interface SpooledSample {
  sample: IdentifiedSample;
  /** 32 hex digits over its content and that of the files that it names, wherever they are. */
  digest: string;
}

export interface SelectOptions {
  base: string;
  /** The file to write, as JSON lines of `SpooledSample`. */
  spool: string;
  limit?: Limit;
  sampleId?: string | number | readonly (string | number)[];
  shuffle?: boolean | number;
  signal?: AbortSignal;
}

export interface Selection {
  name?: string;
  location?: string;
  /** How many samples there were to choose from. */
  total: number;
  ids: (string | number)[];
  shuffled: boolean;
  /** Whether the spool may depend on files that the samples name. */
  namesFiles: boolean;
}

const POSITION = /\d+(?=]?$)/;
const id = z.union([z.string(), z.number()]);
const choiceSchema = z.object({ ...orderShape, sampleId: z.union([id, z.array(id)]).optional() });

function asDataset(given: Dataset | readonly Sample[]): Dataset {
  if (Array.isArray(given)) return { samples: () => given };
  if (typeof (given as Dataset | undefined)?.samples === "function") return given as Dataset;
  throw new InputError('"dataset" must be a list of samples, or a dataset such as jsonDataset("samples.jsonl").');
}

async function* entriesOf(dataset: Dataset, base: string, problems: Problems): AsyncGenerator<Entry<Sample>> {
  let index = 0;
  for await (const given of dataset.samples(base)) {
    const place = `${dataset.name ?? "dataset"}[${index++}]`;
    const sample = problems.attempt(() => checkSample(given, place));
    if (sample) yield { place, sample };
  }
}

/** Checks every sample of a dataset, and writes those that are chosen to a file, in the order in which they run. */
export async function selectSamples(given: Dataset | readonly Sample[], options: SelectOptions): Promise<Selection> {
  checkValue("Choosing samples", options, choiceSchema);
  const { base, spool, sampleId, signal } = options;
  const [[start, stop], seed] = [rangeOf(options.limit), seedOf(options.shuffle)];
  const dataset = asDataset(given);
  const file = fileSourceOf(dataset);
  const location = file?.locate(base) ?? dataset.location;
  const label = location ?? dataset.name ?? "dataset";
  const filter = sampleId === undefined ? undefined : new IdFilter([sampleId].flat());
  const problems = new Problems();
  let [total, matched] = [0, 0];

  async function* candidates(): AsyncGenerator<Entry> {
    // Each id's line or index. It is kept as a number, since there may be millions.
    const seen = new KeyTable(1);
    for await (const entry of numbered(file?.entries(base, problems, signal) ?? entriesOf(dataset, base, problems))) {
      signal?.throwIfAborted();
      const { place, sample } = entry;
      total++;
      const key = sha256(String(sample.id));
      const first = seen.get(key)?.[0];
      if (first === undefined) seen.set(key, [Number(POSITION.exec(place)?.[0])]);
      else {
        const other = place.replace(POSITION, String(first));
        problems.add(`${place}  id: ${JSON.stringify(sample.id)} is also the id of ${other}. Give each its own.`);
      }
      problems.attempt(() => checkMedia(sample, base, place));
      problems.attempt(() => checkSampleFiles(sample, base, place));
      if (filter?.matches(String(sample.id)) === false) continue;
      matched++;
      yield entry;
    }
  }

  const ids: Selection["ids"] = [];
  let namesFiles = false;
  const digestOf = digester(base);
  const checked = problems.through(candidates());
  // The spool lasts only as long as the run, so it is not synced.
  await withWriter(spool, async (writer) => {
    let index = -1;
    for await (const entry of seed === undefined ? checked : shuffled(checked, seed, stop)) {
      signal?.throwIfAborted();
      if (++index < start || index >= stop || problems.any) continue;
      const sample = withMediaInline(entry.sample, base);
      writer.writeRecord({ sample, digest: await digestOf(sample) } satisfies SpooledSample);
      ids.push(sample.id);
      const hasParts = typeof sample.input !== "string" && sample.input.some(({ content }) => Array.isArray(content));
      namesFiles ||= hasParts || Boolean(sample.files ?? sample.setup ?? sample.sandbox);
    }
    if (total === 0) throw new InputError(`${label}  This dataset has no samples. Add at least one.`);
    filter?.checkAllMatched(label);
    if (ids.length > 0) return;
    throw new InputError(`${label}  Nothing is selected from ${plural(matched, "sample")}. Change the limit or ids.`);
  }).catch((error: unknown) => {
    rmSync(spool, { force: true });
    throw error;
  });
  const isShuffled = seed !== undefined || file?.shuffled === true;
  return { ...definedOnly({ name: dataset.name, location }), total, ids, shuffled: isShuffled, namesFiles };
}
