import { InputError } from "../../core/errors.js";
import { keyOf } from "../../core/hash.js";
import { isRecord } from "../../core/json.js";
import { shorten } from "../../core/text.js";
import { type DownloadOptions, download } from "./download.js";
import { Shelf } from "./shelf.js";
import { SourceError } from "./source-error.js";

export interface WebResult {
  url: string;
  title: string;
  passage: string;
}

const MAX_RESULTS = 8;
/** Long enough for a resumed agent to see the same results, and short enough for a later review to see new ones. */
const KEPT_MS = 24 * 3600_000;

function resultsIn(bytes: Buffer): WebResult[] | undefined {
  try {
    const results: unknown[] = JSON.parse(bytes.toString()).results;
    return results
      .filter(isRecord)
      .filter(({ url }) => /^https?:\/\//.test(String(url)))
      .slice(0, MAX_RESULTS)
      .map(({ url, title, content }) => ({
        url: String(url),
        title: shorten(String(title ?? ""), 200),
        passage: shorten(String(content ?? ""), 500),
      }));
  } catch {
    return undefined;
  }
}

/** Searches through a SearXNG server. */
export class WebSearch {
  readonly #endpoint: URL;
  readonly #shelf: Shelf<{ query: string; searched_at: string; results: WebResult[] }>;

  constructor(
    folder: string,
    searchUrl: string,
    private readonly options: DownloadOptions,
  ) {
    const url = URL.parse(searchUrl);
    if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
      throw new InputError("The search URL must be like http://localhost:8080, with no user name or password.");
    }
    url.pathname = url.pathname.replace(/(\/search)?\/?$/, "/search");
    this.#endpoint = url;
    this.#shelf = new Shelf(folder);
  }

  async search(query: string): Promise<WebResult[]> {
    const url = new URL(this.#endpoint);
    url.searchParams.set("q", query);
    url.searchParams.set("format", "json");
    const id = keyOf(url.href);
    const stored = this.#shelf.get(id);
    if (stored && Date.now() - Date.parse(stored.searched_at) < KEPT_MS) return stored.results;
    // The user chose this server, so it may be private. A query such as "!!g words" makes it redirect, to a host
    // that the model chose.
    const { bytes } = await download(url.href, { ...this.options, trustedOrigin: url.origin });
    const results = resultsIn(bytes);
    if (!results) throw new SourceError("barred", url.origin, "The search server did not reply in SearXNG's JSON.");
    await this.#shelf.set(id, { query, searched_at: new Date().toISOString(), results });
    return results;
  }
}
