import { basename, dirname } from "node:path";
import { isS3 } from "../storage/location.js";
import { namesBelow } from "../storage/within.js";
import { discover, type SourceFile } from "../transcripts/discover.js";
import { fileVersion, type Listed } from "./listed.js";
import type { Locations } from "./locations.js";

/** What the opened folders hold, by absolute path or `s3://` location, in order. */
export interface Found {
  /** Folders with Inspect logs directly in them, or with an evaluation that has yet to write one. */
  logFolders: string[];
  scanFolders: string[];
  /** Local folders that hold a `.petri`. */
  dishes: string[];
  /** In every format, logs included. */
  transcriptFiles: SourceFile[];
}

const unique = (paths: string[]): string[] => [...new Set(paths)].sort();

export class Finder {
  #recognised = new Map<string, { listed: Listed; file?: SourceFile }>();

  constructor(private readonly locations: Locations) {}

  async #transcriptFiles(candidates: Listed[]): Promise<SourceFile[]> {
    const recognised = new Map<string, { listed: Listed; file?: SourceFile }>();
    const discovered = new Map<string, Map<string, SourceFile>>();
    const recognise = async ({ isFolder, ...info }: Listed): Promise<SourceFile | undefined> => {
      // To name one object takes two requests, so all that are new in a folder in S3 share one walk of it.
      const root = this.locations.listings.find((each) => namesBelow(each.root, info.path))?.root;
      if (!root) return (await discover([info.path], () => {}))[0];
      if (!discovered.has(root))
        discovered.set(root, new Map((await discover([root], () => {})).map((file) => [file.path, file])));
      const format = discovered.get(root)?.get(info.path)?.format;
      return format && { ...info, format };
    };
    for (const listed of candidates) {
      const known = this.#recognised.get(listed.path);
      const isSame = known && fileVersion(known.listed) === fileVersion(listed);
      recognised.set(listed.path, isSame ? known : { listed, file: await recognise(listed) });
    }
    this.#recognised = recognised;
    return [...recognised.values()].flatMap(({ file }) => file ?? []).sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  async find(): Promise<Found> {
    const { opened } = this.locations;
    const all = (await Promise.all(opened.map((root) => this.locations.list(root)))).flat();
    const holding = (name: string): string[] =>
      all
        .filter(({ path }) => basename(path) === name)
        .map(({ path }) => dirname(path))
        .filter((folder) => this.locations.contains(folder));
    const scanFolders = unique(holding("_scan.json"));
    const isPlain = (path: string): boolean =>
      opened.some((root) => namesBelow(root, path)?.every((name) => !name.startsWith(".")));
    const scans = new Set(scanFolders);
    const isOfScan = (path: string): boolean =>
      scans.has(dirname(path)) || (isS3(path) && scans.has(path.replace(/\/_inquest\/.*/, "")));
    const transcriptFiles = await this.#transcriptFiles(
      all.filter(({ path, isFolder }) => !isFolder && isPlain(path) && !isOfScan(path)),
    );
    const withLogs = transcriptFiles
      .filter(({ format }) => format.startsWith("inspect"))
      .map(({ path }) => dirname(path));
    return {
      logFolders: unique([...withLogs, ...holding(".inquest")]).filter((folder) => this.locations.contains(folder)),
      scanFolders,
      dishes: unique(holding(".petri")).filter((folder) => !isS3(folder)),
      transcriptFiles,
    };
  }
}
