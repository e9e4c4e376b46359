import { definedOnly, type JsonObject } from "../../core/json.js";
import type { ToolInfo } from "../../core/tool.js";
import { localPath } from "../../storage/files.js";
import { isPublicAddress } from "./address.js";
import { type AgentTool, fetchPageTool, runTool, searchEvidenceTool, searchWebTool } from "./agent-tools.js";
import { dataTools } from "./data/data-tools.js";
import { FedData } from "./data/fed-data.js";
import { isMeasurementUrl, type Measurement, Measurements } from "./data/measurements.js";
import { documentText } from "./document-text.js";
import type { DownloadOptions, Resolver } from "./download.js";
import { type FedDocument, FedDocuments } from "./fed-documents.js";
import { type Feeding, type FeedSource, feedSource } from "./feed-source.js";
import { cappedLevel, type HostLevels, hostLevelsWith, levelOfRoute } from "./levels.js";
import { readLocal } from "./local-files.js";
import { type Page, Pages, readPage } from "./pages.js";
import { type Passage, PassageIndex } from "./passages.js";
import { findQuote } from "./quote.js";
import { shelvesIn } from "./shelves.js";
import { Snapshots } from "./snapshots.js";
import { SourceError } from "./source-error.js";
import { isWebUrl, queryText, sourceUrl } from "./source-url.js";
import { WebSearch } from "./web-search.js";

export type { FedDocument };

export interface EvidenceOptions {
  /** Where snapshots and the list of fed documents are kept. */
  folder: string;
  /** The folder that holds the dish. Fed logs are found from there. */
  project?: string;
  allowPrivateHosts?: boolean;
  /** A SearXNG server. */
  searchUrl?: string;
  /** The best level of a host and its subdomains, over a default table of forums and social media. */
  hostLevels?: Record<string, number>;
  signal?: AbortSignal;
  resolver?: Resolver;
}

export interface Citation {
  url: string;
  quote: string;
  title?: string;
  hierarchy_level: number;
  supports_or_contradicts: "supports" | "contradicts";
}

export interface CheckedSource extends Citation {
  verified: boolean;
  reason?: string;
  /** The level that counts, after the caps. */
  level: number;
  snapshot?: string;
  /** The source could not be checked just now, which does not make it dead or invented. */
  transient?: boolean;
  /** For a citation of fed logs or scans. */
  measurement?: Measurement;
}

/** The sources of one dish: what the user fed, what agents fetched, and the check of a citation against them. */
export class EvidenceStore {
  readonly tools: readonly ToolInfo[];
  readonly #tools: AgentTool[];
  readonly #network: DownloadOptions;
  readonly #hostLevels: HostLevels;
  readonly #snapshots: Snapshots;
  readonly #pages: Pages;
  readonly #fed: FedDocuments;
  readonly #index: PassageIndex;
  readonly #data: FedData;
  readonly #measurements: Measurements;

  constructor({ folder, project = ".", allowPrivateHosts, searchUrl, hostLevels, signal, resolver }: EvidenceOptions) {
    const shelves = shelvesIn(folder);
    this.#network = { allows: allowPrivateHosts ? () => true : isPublicAddress, resolver, signal };
    this.#hostLevels = hostLevelsWith(hostLevels);
    this.#snapshots = new Snapshots(shelves.snapshots);
    this.#pages = new Pages(shelves.pages, this.#snapshots, this.#network);
    this.#fed = new FedDocuments(shelves.fed, this.#snapshots);
    this.#index = new PassageIndex(this.#snapshots);
    this.#data = new FedData(folder, project, signal);
    this.#measurements = new Measurements(folder, this.#data, this.#snapshots);
    const overview = this.#data
      .all()
      .map(({ text }) => text)
      .join("\n");
    const web = searchUrl ? new WebSearch(shelves.searches, searchUrl, this.#network) : undefined;
    this.#tools = [
      searchEvidenceTool((query) => this.search(query)),
      fetchPageTool(async (url) => this.#snapshots.get((await this.#open(sourceUrl(url), false)).snapshot)),
      ...(web ? [searchWebTool((query) => web.search(query))] : []),
      ...(overview ? dataTools(this.#measurements, overview) : []),
    ];
    this.tools = this.#tools.map(({ info }) => info);
  }

  feed(source: FeedSource, { level }: { level?: number } = {}): Promise<Feeding> {
    const stores = { snapshots: this.#snapshots, pages: this.#pages, fed: this.#fed, fedData: this.#data };
    return feedSource(stores, source, { level, signal: this.#network.signal });
  }

  /** Reads a file or URL that the user named, and stores nothing. Of a web page, it gives the main article. */
  async extract(location: string): Promise<{ title: string; text: string }> {
    const { title, text } = isWebUrl(location)
      ? await readPage(sourceUrl(location), this.#network, true)
      : await documentText(await readLocal(localPath(location)), true);
    return { title, text };
  }

  async fed(): Promise<FedDocument[]> {
    return this.#fed.all();
  }

  async text(snapshot: string): Promise<string> {
    return this.#snapshots.get(snapshot).text;
  }

  /** When a source was first found to say this. */
  retrievedAt(snapshot: string): string | undefined {
    return this.#snapshots.find(snapshot)?.retrieved_at;
  }

  /** The passages of fed documents that best match some keywords. */
  async search(query: string, limit = 5): Promise<Passage[]> {
    const ids = this.#fed.all().map(({ snapshot }) => snapshot);
    return this.#index.search(ids, query, limit);
  }

  /** Looks for the quote in the source's snapshot. With `refetch`, a web page is read afresh first. */
  async check(
    citation: Citation & Pick<CheckedSource, "measurement">,
    { refetch = false }: { refetch?: boolean } = {},
  ): Promise<CheckedSource> {
    const { quote, title, hierarchy_level, supports_or_contradicts } = citation;
    // A checked source may be checked again, and nothing of its last outcome may carry over.
    const cited = { url: citation.url, quote, ...definedOnly({ title }), hierarchy_level, supports_or_contradicts };
    if (isMeasurementUrl(citation.url)) {
      const outcome = await this.#measurements.check(citation.url, quote, citation.measurement);
      return { ...cited, ...outcome, level: cappedLevel(hierarchy_level, this.#data.level) };
    }
    const url = sourceUrl(citation.url);
    const levelBy = (route: readonly string[]): number =>
      cappedLevel(hierarchy_level, this.#fed.get(url)?.level ?? levelOfRoute(route, this.#hostLevels));
    try {
      if (findQuote(queryText(url), quote).ok) {
        throw new SourceError("gone", url, "The quote is part of the address, so the page may only be repeating it.");
      }
      const { route, snapshot } = await this.#open(url, refetch);
      const found = findQuote(this.#snapshots.get(snapshot).text, quote);
      const checked = { ...cited, verified: found.ok, level: levelBy(route), snapshot };
      return found.ok ? checked : { ...checked, reason: found.problem };
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      const checked = { ...cited, verified: false, reason: error.reason, level: levelBy([url]) };
      return error.fault === "transient" ? { ...checked, transient: true } : checked;
    }
  }

  callTool(name: string, args: JsonObject): Promise<string> {
    return runTool(this.#tools, name, args);
  }

  /** Changes when the fed logs or scans do. */
  async dataDigest(): Promise<string> {
    return (await this.#data.open()).contents.digest;
  }

  close(): Promise<void> {
    return this.#data.close();
  }

  /** The only way from an address that a model chose to a text. It never reads a file outside the store. */
  async #open(url: string, refetch: boolean): Promise<Page> {
    const fed = this.#fed.get(url);
    if (isWebUrl(url)) {
      const page = await this.#pages.get(url, refetch);
      if (fed && fed.snapshot !== page.snapshot) await this.#fed.set(url, page.snapshot);
      return page;
    }
    if (fed && this.#snapshots.find(fed.snapshot)) return { route: [url], snapshot: fed.snapshot };
    const reason = fed
      ? "The stored copy is missing or was edited. Feed the source again."
      : "Only http and https addresses, and documents that were fed, can be read or cited.";
    throw new SourceError("gone", url, reason);
  }
}
