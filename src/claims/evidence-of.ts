import { dirname } from "node:path";
import type { Config } from "./config/config.js";
import { EvidenceStore } from "./evidence/evidence-store.js";
import { evidenceFolder } from "./evidence/shelves.js";
import type { FetchOptions } from "./run-options.js";

/** The snapshots and fed documents of the dish in this folder. Close it once it has checked or given data. */
export function evidenceOf(dish: string, config: Config, { allowPrivateHosts, signal }: FetchOptions): EvidenceStore {
  return new EvidenceStore({
    folder: evidenceFolder(dish),
    project: dirname(dish),
    searchUrl: config.search_url,
    hostLevels: config.hosts,
    allowPrivateHosts,
    signal,
  });
}
