import type { OpenFile } from "../../storage/files.js";
import { parseJsonBytes } from "../../storage/json-fields.js";
import { readZipDirectory, type ZipDirectory } from "../../storage/zip-directory.js";
import { readStored, unpack } from "../../storage/zip-member.js";
import { cachedPerFile } from "./file-cache.js";
import { type LogHeader, parseHeader } from "./header.js";
import { malformed } from "./sample.js";
import type { SampleKey } from "./summary.js";

export const directoryOf = cachedPerFile(readZipDirectory);

export function memberName({ id, epoch }: SampleKey): string {
  return `samples/${id}_epoch_${epoch}.json`;
}

export function keyOfMember(name: string): SampleKey | undefined {
  const [, id, epoch] = /^samples\/(.*)_epoch_(\d+)\.json$/s.exec(name) ?? [];
  return id === undefined ? undefined : { id, epoch: Number(epoch) };
}

/** A run that is still going, or that crashed, has only the start of its journal. */
export async function readHeader(file: OpenFile, directory: ZipDirectory): Promise<LogHeader> {
  const member = directory.get("header.json") ?? directory.get("_journal/start.json");
  if (!member) throw new Error("it is not an Inspect log: it has neither header.json nor _journal/start.json");
  const bytes = await unpack(member, await readStored(file, member));
  try {
    return parseHeader(parseJsonBytes(bytes), ".eval");
  } catch (error) {
    throw error instanceof SyntaxError ? malformed(member.name, error) : error;
  }
}
