import { statSync } from "node:fs";
import { join } from "node:path";
import { randomId } from "../../core/hash.js";
import type { Dataset, Sample } from "../sample.js";
import { fileDigest } from "./digest.js";
import { fileSourceOf } from "./file-dataset.js";
import { type Selection, type SelectOptions, selectSamples } from "./select.js";

type Choice = Omit<SelectOptions, "spool">;

interface Spooled {
  /** A file of the chosen samples. */
  spool: string;
  dataset: Selection;
}

/** It goes by the file's bytes, since each task's function may write the file anew. Undefined if it cannot be told. */
async function identityOf(
  given: Dataset | readonly Sample[],
  { signal, ...choice }: Choice,
): Promise<string | undefined> {
  const dataset = given as Dataset | undefined;
  const file = dataset && fileSourceOf(dataset);
  if (!file?.recipe) return undefined;
  try {
    const path = file.locate(choice.base);
    if (!statSync(path).isFile()) return undefined;
    return JSON.stringify([file.recipe, dataset?.name, path, await fileDigest(path), choice]);
  } catch {
    // Reading the samples says what is wrong with the file.
    return undefined;
  }
}

/** The chosen samples of a run's tasks. Tasks that take the same samples from a file share one reading of it. */
export class Spools {
  readonly #known = new Map<string | undefined, Spooled>();

  constructor(private readonly folder: string) {}

  async of(given: Dataset | readonly Sample[], choice: Choice): Promise<Spooled> {
    const identity = await identityOf(given, choice);
    const known = this.#known.get(identity);
    if (known) return known;
    const spool = join(this.folder, `${randomId()}.jsonl`);
    const dataset = await selectSamples(given, { ...choice, spool });
    if (identity && !dataset.namesFiles) this.#known.set(identity, { spool, dataset });
    return { spool, dataset };
  }
}
