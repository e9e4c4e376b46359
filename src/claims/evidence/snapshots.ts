import { InputError } from "../../core/errors.js";
import { keyOf } from "../../core/hash.js";
import type { DocumentText } from "./document-text.js";
import { Shelf } from "./shelf.js";

export interface Snapshot extends DocumentText {
  url: string;
  retrieved_at: string;
}

/** Copies of sources. Each is named by its content, and is never changed or removed. */
export class Snapshots {
  readonly #shelf: Shelf<Snapshot>;

  constructor(private readonly folder: string) {
    this.#shelf = new Shelf(folder);
  }

  async add(url: string, { title, text }: DocumentText): Promise<string> {
    const id = keyOf([url, title, text]);
    const snapshot = { url, title, retrieved_at: new Date().toISOString(), text };
    const stored = await this.#shelf.add(id, snapshot);
    if (stored.text !== text || stored.title !== title || stored.url !== url) await this.#shelf.set(id, snapshot);
    return id;
  }

  /** Undefined also for a copy that was edited, which is no longer evidence of what the source said. */
  find(id: string): Snapshot | undefined {
    const snapshot = this.#shelf.get(id);
    return snapshot && keyOf([snapshot.url, snapshot.title, snapshot.text]) === id ? snapshot : undefined;
  }

  get(id: string): Snapshot {
    const snapshot = this.find(id);
    if (snapshot) return snapshot;
    throw new InputError(`The snapshot ${id} in ${this.folder} is missing or was edited. Feed its source again.`);
  }
}
