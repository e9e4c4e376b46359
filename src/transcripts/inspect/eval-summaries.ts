import { messageOf } from "../../core/errors.js";
import { rethrowStorageError } from "../../storage/faults.js";
import type { OpenFile } from "../../storage/files.js";
import { JsonFields } from "../../storage/json-fields.js";
import { type JsonItem, JsonStream } from "../../storage/json-stream.js";
import type { ZipDirectory, ZipMember } from "../../storage/zip-directory.js";
import { readStored, unpack, unpackChunks } from "../../storage/zip-member.js";
import { memberName } from "./eval-archive.js";
import { sampleKey } from "./summary.js";

/** The journal has a small member per flush, for each of which a stream would cost more than it saves. */
const STREAM_ABOVE = 1 << 20;

export interface StoredSummary {
  /** The name of the sample's member. */
  name: string;
  bytes: Buffer;
  source: ZipMember;
}

/** The members that hold summaries, oldest first. */
function summaryMembers(directory: ZipDirectory): ZipMember[] {
  const final = directory.get("summaries.json");
  if (final) return [final];
  const flush = ({ name }: ZipMember) => Number(/^_journal\/summaries\/(\d+)\.json$/.exec(name)?.[1] ?? -1);
  return [...directory.values()].filter((member) => flush(member) >= 0).sort((a, b) => flush(a) - flush(b));
}

async function* contentOf(file: OpenFile, member: ZipMember): AsyncGenerator<Buffer> {
  const stored = await readStored(file, member);
  if (member.size > STREAM_ABOVE) yield* unpackChunks(member, stored);
  else yield await unpack(member, stored);
}

async function* itemsOf(file: OpenFile, member: ZipMember): AsyncGenerator<JsonItem[]> {
  const stream = new JsonStream(contentOf(file, member));
  yield* stream.itemBatches();
  await stream.finish();
}

/**
 * The last summary of each sample, some at a time. A first pass finds which are last, and any damage, before a second
 * gives one out. Between the two, only names are held, and the items of a log's only member if it is small.
 */
export async function* latestSummaries(
  file: OpenFile,
  directory: ZipDirectory,
  onDamage: (reason: string) => void,
): AsyncGenerator<StoredSummary[]> {
  const sources = summaryMembers(directory);
  const sound: { source: ZipMember; names: string[]; held?: JsonItem[][] }[] = [];
  for (const source of sources) {
    try {
      const names: string[] = [];
      const held: JsonItem[][] | undefined = sources.length === 1 && source.size <= STREAM_ABOVE ? [] : undefined;
      for await (const items of itemsOf(file, source)) {
        for (const { bytes } of items) names.push(memberName(sampleKey(new JsonFields(bytes))));
        held?.push(items);
      }
      sound.push({ source, names, held });
    } catch (error) {
      rethrowStorageError(error);
      const reason = messageOf(error);
      const named = reason.startsWith(source.name) ? reason : `${source.name} is malformed: ${reason}`;
      onDamage(`${named}; its samples were indexed from their own content`);
    }
  }
  const last = new Map(sound.flatMap(({ names }) => names).map((name, position) => [name, position]));
  let position = 0;
  for (const { source, names, held } of sound) {
    let index = 0;
    for await (const items of held ?? itemsOf(file, source)) {
      const named = items.map(({ bytes }) => ({ name: names[index++] ?? "", bytes, source }));
      yield named.filter(({ name }) => last.get(name) === position++);
    }
  }
}
