import { existsSync, mkdirSync, readdirSync, rmdirSync } from "node:fs";
import { InputError, messageOf } from "../core/errors.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import type { Transcript } from "../core/transcript.js";
import { localPath } from "../storage/files.js";
import { withLock } from "../storage/lock.js";
import { catalog, IdSet } from "./catalog.js";
import type { Transcripts } from "./collection.js";
import type { Skipped } from "./discover.js";
import { appendToDatabase } from "./parquet/write.js";
import { readTranscript } from "./read.js";

export interface ImportReport {
  location: string;
  added: number;
  /** Transcripts that the database already had. */
  present: number;
  skipped: Skipped[];
}

export interface ImportOptions {
  /** Count what would be added, and write nothing. */
  dryRun?: boolean;
  signal?: AbortSignal;
}

async function idsIn(folder: string): Promise<IdSet> {
  const ids = new IdSet();
  const refuse = ({ path, reason }: Skipped): never => {
    throw new InputError(`${path} cannot be read, so an import could add its transcripts twice: ${reason}`);
  };
  if (!existsSync(folder)) return ids;
  for await (const { info } of catalog([folder], refuse, { only: "parquet" })) ids.add(info.transcript_id);
  return ids;
}

/** Returns whether the folder is new. */
function makeFolder(path: string): boolean {
  try {
    return mkdirSync(path, { recursive: true }) !== undefined;
  } catch (error) {
    throw new InputError(`A database cannot be written to ${path}: ${messageOf(error)}. Name a folder for it.`);
  }
}

/** Copies transcripts into a Parquet database that Scout opens too. An id that is already there is left as it is. */
export async function importTranscripts(
  transcripts: Transcripts,
  database: string,
  options: ImportOptions = {},
): Promise<ImportReport> {
  rejectUnknownOptions("importTranscripts()", options, ["dryRun", "signal"]);
  const { dryRun, signal } = options;
  const report: ImportReport = { location: localPath(database), added: 0, present: 0, skipped: [] };

  async function* fresh(): AsyncGenerator<Transcript> {
    const ids = await idsIn(report.location);
    for await (const entry of transcripts.entries((skipped) => report.skipped.push(skipped), signal)) {
      signal?.throwIfAborted();
      if (!ids.add(entry.info.transcript_id)) {
        report.present++;
        continue;
      }
      const reading = await readTranscript(entry, { messages: "all", events: "all", timeline: "all" }).catch(
        (error) => {
          report.skipped.push({ path: entry.path, reason: messageOf(error) });
        },
      );
      if (reading) yield reading.transcript;
    }
  }

  if (dryRun) {
    for await (const _ of fresh()) report.added++;
    return report;
  }
  const isNew = makeFolder(report.location);
  try {
    report.added = (await withLock(report.location, () => appendToDatabase(report.location, fresh()))).added;
  } catch (error) {
    if (isNew && readdirSync(report.location).length === 0) rmdirSync(report.location);
    throw error;
  }
  return report;
}
