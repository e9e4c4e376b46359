import { keyOf } from "../../core/hash.js";
import { type DocumentText, documentText } from "./document-text.js";
import { type DownloadOptions, download } from "./download.js";
import { Shelf } from "./shelf.js";
import type { Snapshots } from "./snapshots.js";
import { SourceError } from "./source-error.js";

/** Which snapshot stands for an address, and the redirects that led to it. */
export interface Page {
  route: string[];
  snapshot: string;
}

export async function readPage(
  url: string,
  options: DownloadOptions,
  articleOnly = false,
): Promise<DocumentText & { route: string[] }> {
  const { route, ...body } = await download(url, options);
  return { route, ...(await documentText({ ...body, location: url, name: url }, articleOnly)) };
}

/** Web pages, each fetched once, so that every agent and every resumed run reads the same text. */
export class Pages {
  readonly #shelf: Shelf<Page>;
  readonly #inFlight = new Map<string, Promise<Page>>();

  constructor(
    folder: string,
    private readonly snapshots: Snapshots,
    private readonly options: DownloadOptions,
  ) {
    this.#shelf = new Shelf(folder);
  }

  async get(url: string, refetch: boolean): Promise<Page> {
    const stored = this.#shelf.get(keyOf(url));
    if (stored && !refetch && this.snapshots.find(stored.snapshot)) return stored;
    const pending = this.#inFlight.get(url) ?? this.#fetch(url, stored).finally(() => this.#inFlight.delete(url));
    this.#inFlight.set(url, pending);
    return pending;
  }

  async #fetch(url: string, stored: Page | undefined): Promise<Page> {
    const id = keyOf(url);
    try {
      const { route, ...document } = await readPage(url, this.options);
      const page = { route, snapshot: await this.snapshots.add(url, document) };
      if (!stored) return await this.#shelf.add(id, page);
      await this.#shelf.set(id, page);
      return page;
    } catch (error) {
      if (!stored || !(error instanceof SourceError)) throw error;
      // Being offline looks like an unknown host, so only the server's own word unseats a page that was once read.
      if (error.fault !== "gone") throw new SourceError("transient", error.location, error.reason);
      this.#shelf.remove(id);
      throw error;
    }
  }
}
