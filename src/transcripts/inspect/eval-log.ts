import { messageOf } from "../../core/errors.js";
import { sha256 } from "../../core/hash.js";
import { rethrowStorageError } from "../../storage/faults.js";
import { type OpenFile, openFile, withFile } from "../../storage/files.js";
import { JsonFields, parseJsonBytes } from "../../storage/json-fields.js";
import type { ZipDirectory, ZipMember } from "../../storage/zip-directory.js";
import { readStored, unpack } from "../../storage/zip-member.js";
import type { IndexEntry, Loaded, Wanted } from "../format.js";
import { directoryOf, keyOfMember, memberName } from "./eval-archive.js";
import { latestSummaries } from "./eval-summaries.js";
import type { LogHeader } from "./header.js";
import { transcriptInfo } from "./info.js";
import { inTurnIfLarge, loadSample, malformed, replaced, sampleName } from "./sample.js";
import { recordAt } from "./shape.js";
import { evalHeader } from "./stored-header.js";
import { type SampleKey, type Summary, summarise } from "./summary.js";

export type EvalLocator = {
  id: string;
  epoch: number;
  /** The checksum of the sample's member when it was indexed. */
  crc: number;
  /** Whether the transcript's id is the sample's own uuid, and not derived. */
  uuid: boolean;
};

type Entry = IndexEntry<EvalLocator>;

function entryOf(path: string, header: LogHeader, member: ZipMember, key: SampleKey, read: () => object): Entry {
  try {
    const summary: Summary = { ...read(), id: key.id, epoch: key.epoch };
    const locator = { id: key.id, epoch: key.epoch, crc: member.crc, uuid: Boolean(summary.uuid) };
    return { info: transcriptInfo(path, header, summary), locator };
  } catch (error) {
    throw malformed(sampleName(key), error);
  }
}

function entryOfSample(path: string, header: LogHeader, member: ZipMember, key: SampleKey, bytes: Buffer): Entry {
  return entryOf(path, header, member, key, () => summarise(new JsonFields(bytes), header.firstScorer));
}

function reportChunked(directory: ZipDirectory, onDamage: (reason: string) => void): Set<string> {
  const shells = [...directory.keys()].filter((name) => /^samples\/.*_epoch_\d+\/sample\.json$/s.test(name));
  const chunked = shells.map((name) => name.replace(/\/sample\.json$/, ".json")).filter((name) => !directory.has(name));
  if (chunked.length > 0) {
    onDamage(
      `${chunked.length} of its samples are chunked (by "inspect log convert-chunked"), a layout that Inquest does ` +
        "not read. Scan the log that it was converted from",
    );
  }
  return new Set(chunked);
}

async function* entries(file: OpenFile, onDamage: (reason: string) => void): AsyncGenerator<Entry> {
  const directory = await directoryOf(file);
  const { header } = await evalHeader(file, directory);
  const chunked = reportChunked(directory, onDamage);
  const indexed = new Set<ZipMember>();
  const missing: string[] = [];
  for await (const summaries of latestSummaries(file, directory, onDamage))
    for (const { name, bytes, source } of summaries) {
      const member = directory.get(name);
      const key = keyOfMember(name);
      if (!member && !chunked.has(name)) missing.push(name);
      // In a journal, a sample written after its summary is a later attempt, whose own summary was never flushed.
      if (!member || !key || (source.name !== "summaries.json" && member.offset > source.offset)) continue;
      let entry: Entry;
      try {
        entry = entryOf(file.path, header, member, key, () => recordAt("summary", parseJsonBytes(bytes)));
      } catch {
        // The sample itself is tried below, and reported if it is no better.
        continue;
      }
      indexed.add(member);
      yield entry;
    }
  for (const member of directory.values()) {
    const key = indexed.has(member) ? undefined : keyOfMember(member.name);
    if (!key) continue;
    let entry: Entry;
    try {
      entry = entryOfSample(file.path, header, member, key, await unpack(member, await readStored(file, member)));
    } catch (error) {
      rethrowStorageError(error);
      onDamage(messageOf(error));
      continue;
    }
    yield entry;
  }
  if (missing.length > 0) {
    const others = missing.length > 1 ? ` and ${missing.length - 1} more` : "";
    onDamage(`its summaries list samples that it does not hold: ${missing[0]}${others}`);
  }
}

export async function* indexEvalLog(path: string, onDamage: (reason: string) => void): AsyncGenerator<Entry> {
  const file = await openFile(path);
  try {
    yield* entries(file, onDamage);
  } finally {
    file.close();
  }
}

async function readMember(
  file: OpenFile,
  member: ZipMember,
  { info, locator }: Entry,
  wanted: Wanted,
): Promise<Loaded> {
  const stored = await readStored(file, member);
  const bytes = await unpack(member, stored);
  const hash = sha256(stored);
  // The uuid comes after the events, and a plain search finds it far sooner than a walk over them.
  if (member.crc === locator.crc && (!locator.uuid || bytes.lastIndexOf(info.transcript_id) >= 0)) {
    return { ...loadSample(bytes, locator, info, wanted), hash };
  }
  const { header } = await evalHeader(file, await directoryOf(file));
  const current = entryOfSample(file.path, header, member, locator, bytes).info;
  if (current.transcript_id !== info.transcript_id) throw replaced(locator);
  const loaded = loadSample(bytes, locator, current, wanted);
  return { ...loaded, info: { ...current, ...loaded.info }, hash, isRevised: member.crc !== locator.crc };
}

export function readEvalSample(path: string, entry: Entry, wanted: Wanted): Promise<Loaded> {
  return withFile(path, async (file) => {
    const member = (await directoryOf(file)).get(memberName(entry.locator));
    if (!member) throw replaced(entry.locator);
    return inTurnIfLarge(member.size, () => readMember(file, member, entry, wanted));
  });
}
