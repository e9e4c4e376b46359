import { keyOf } from "../../core/hash.js";
import { definedOnly } from "../../core/json.js";
import { Shelf } from "./shelf.js";
import type { Snapshots } from "./snapshots.js";

export interface FedDocument {
  /** What agents cite. */
  url: string;
  title: string;
  snapshot: string;
  /** The best level that the user allows it. */
  level?: number;
  characters: number;
  /** Whether this feeding added it, or changed its text or level. */
  isNew: boolean;
}

type Entry = Omit<FedDocument, "isNew">;

/** The documents that the user supplied, each at its latest snapshot. */
export class FedDocuments {
  readonly #shelf: Shelf<Entry>;

  constructor(
    folder: string,
    private readonly snapshots: Snapshots,
  ) {
    this.#shelf = new Shelf(folder);
  }

  get(url: string): Entry | undefined {
    return this.#shelf.get(keyOf(url));
  }

  all(): FedDocument[] {
    return this.#shelf
      .all()
      .map(({ url, title, snapshot, level, characters }) => {
        return { url, title, snapshot, ...definedOnly({ level }), characters, isNew: false };
      })
      .sort((a, b) => (a.url < b.url ? -1 : 1));
  }

  /** Without `declared`, the document keeps the level that it had. */
  async set(url: string, snapshot: string, declared?: number): Promise<FedDocument> {
    const earlier = this.get(url);
    const level = declared ?? earlier?.level;
    const { title, text } = this.snapshots.get(snapshot);
    const entry = { url, title, snapshot, ...definedOnly({ level }), characters: text.length };
    const isNew = earlier?.snapshot !== snapshot || earlier.level !== level;
    if (isNew) await this.#shelf.set(keyOf(url), entry);
    return { ...entry, isNew };
  }
}
