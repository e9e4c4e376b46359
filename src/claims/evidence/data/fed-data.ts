import { isAbsolute, relative, resolve } from "node:path";
import type { Data } from "../../../analysis/data.js";
import { InputError } from "../../../core/errors.js";
import { keyOf } from "../../../core/hash.js";
import { definedOnly } from "../../../core/json.js";
import type { Skipped } from "../../../transcripts/discover.js";
import { Shelf } from "../shelf.js";
import { shelvesIn } from "../shelves.js";
import type { Overview } from "./overview.js";

export interface FedExperiment extends Overview {
  location: string;
  /** The best level that the user allows a measurement. Without it, that is 1. */
  level?: number;
  digest: string;
  /** Whether this feeding added it, or changed its data or level. */
  isNew: boolean;
}

type Entry = Omit<FedExperiment, "isNew">;

const isUrl = (location: string): boolean => /^[a-z][a-z0-9+]+:\/\//i.test(location);

/** The folders of logs and scans that the user fed. They are read where they are, and never copied. */
export class FedData {
  readonly #shelf: Shelf<Entry>;
  #data?: Promise<Data>;

  constructor(
    folder: string,
    /** Locations inside it are stored relative to it, so that the project can move. */
    private readonly project: string,
    private readonly signal?: AbortSignal,
  ) {
    this.#shelf = new Shelf(shelvesIn(folder).data);
  }

  all(): Entry[] {
    return this.#shelf
      .all()
      .map(({ location, ...rest }) => ({
        ...rest,
        location: isUrl(location) ? location : resolve(this.project, location),
      }))
      .sort((a, b) => (a.location < b.location ? -1 : 1));
  }

  get level(): number {
    return Math.max(1, ...this.all().map(({ level = 1 }) => level));
  }

  async missing(): Promise<string[]> {
    const { stampOf } = await import("../../../analysis/load/locate.js");
    const gone: string[] = [];
    for (const { location } of this.all()) {
      await stampOf([location]).catch((error) =>
        error instanceof InputError ? gone.push(location) : Promise.reject(error),
      );
    }
    return gone;
  }

  /** All that was fed, as it is at the first call. */
  open(): Promise<Data> {
    this.#data ??= Promise.all([import("../../../analysis/data.js"), this.missing()]).then(([{ openData }, gone]) => {
      const locations = this.all().flatMap(({ location }) => (gone.includes(location) ? [] : location));
      return openData(locations, { signal: this.signal });
    });
    return this.#data;
  }

  /** Undefined if there is no log or scan at `path`. */
  async add(path: string, declared?: number): Promise<{ experiment: FedExperiment; skipped: Skipped[] } | undefined> {
    const { locate } = await import("../../../analysis/load/locate.js");
    const { logs, scans } = await locate([path], () => {});
    if (logs.length + scans.length === 0) return undefined;
    const [{ withData }, { overviewOf }] = await Promise.all([
      import("../../../analysis/data.js"),
      import("./overview.js"),
    ]);
    return withData(path, { signal: this.signal }, async (data) => {
      const { counts, digest, skipped } = data.contents;
      if (counts.transcripts === 0)
        throw new InputError(`${path}  It holds no sample or result. ${skipped[0]?.reason ?? ""}`.trim());
      const near = isUrl(path) ? path : relative(this.project, path) || ".";
      const location = near.startsWith("..") || isAbsolute(near) ? path : near;
      const earlier = this.#shelf.get(keyOf(location));
      const level = declared ?? earlier?.level;
      const entry = { location, ...(await overviewOf(data)), ...definedOnly({ level }), digest };
      await this.#shelf.set(keyOf(location), entry);
      // The same data in a new place has moved there.
      const gone = await this.missing();
      for (const old of this.#shelf.all()) {
        if (old.digest === digest && gone.includes(resolve(this.project, old.location)))
          this.#shelf.remove(keyOf(old.location));
      }
      return {
        experiment: { ...entry, location: path, isNew: earlier?.digest !== digest || earlier.level !== level },
        skipped,
      };
    });
  }

  async close(): Promise<void> {
    const data = await this.#data?.catch(() => undefined);
    this.#data = undefined;
    await data?.close();
  }
}
