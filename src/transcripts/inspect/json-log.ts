import { crc32 } from "node:zlib";
import { messageOf } from "../../core/errors.js";
import { sha256 } from "../../core/hash.js";
import { type OpenFile, openFile, withFile } from "../../storage/files.js";
import { JsonFields } from "../../storage/json-fields.js";
import { type JsonItem, JsonStream } from "../../storage/json-stream.js";
import type { IndexEntry, Loaded, Wanted } from "../format.js";
import { cachedPerFile } from "./file-cache.js";
import type { LogHeader } from "./header.js";
import { transcriptInfo } from "./info.js";
import { inTurnIfLarge, loadSample, malformed, replaced } from "./sample.js";
import { jsonHeader } from "./stored-header.js";
import { summarise } from "./summary.js";

export type JsonLocator = {
  id: string;
  epoch: number;
  offset: number;
  length: number;
  /** The checksum of those bytes when they were indexed. */
  crc: number;
};

type Entry = IndexEntry<JsonLocator>;

function entryOf(path: string, header: LogHeader, { bytes, offset }: JsonItem): Entry {
  try {
    const summary = summarise(new JsonFields(bytes), header.firstScorer);
    const locator = { id: summary.id, epoch: summary.epoch, offset, length: bytes.length, crc: crc32(bytes) };
    return { info: transcriptInfo(path, header, summary), locator };
  } catch (error) {
    throw malformed(`the sample at byte ${offset}`, error);
  }
}

async function* entries(file: OpenFile, header: LogHeader, onDamage: (reason: string) => void): AsyncGenerator<Entry> {
  const stream = JsonStream.of(file);
  for await (const name of stream.names()) {
    if (name !== "samples") {
      await stream.skip();
      continue;
    }
    for await (const item of stream.items()) {
      let entry: Entry;
      try {
        entry = entryOf(file.path, header, item);
      } catch (error) {
        onDamage(messageOf(error));
        continue;
      }
      yield entry;
    }
  }
  await stream.finish();
}

export async function* indexJsonLog(path: string, onDamage: (reason: string) => void): AsyncGenerator<Entry> {
  const file = await openFile(path);
  try {
    yield* entries(file, (await jsonHeader(file)).header, onDamage);
  } finally {
    file.close();
  }
}

/** Where each transcript is now. A running evaluation rewrites its log, which moves every sample. */
const currentPlaces = cachedPerFile(async (file) => {
  const { header } = await jsonHeader(file);
  const places = new Map<string, JsonLocator>();
  let damage: string | undefined;
  try {
    for await (const { info, locator } of entries(file, header, (reason) => (damage ??= reason))) {
      places.set(info.transcript_id, locator);
    }
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    damage = error.message;
  }
  return { header, places, damage, size: places.size };
});

export function readJsonSample(path: string, { info, locator }: Entry, wanted: Wanted): Promise<Loaded> {
  return inTurnIfLarge(locator.length, () =>
    withFile(path, async (file) => {
      const indexed = await file.read(locator.offset, locator.length);
      if (indexed.length === locator.length && crc32(indexed) === locator.crc) {
        return { ...loadSample(indexed, locator, info, wanted), hash: sha256(indexed) };
      }
      const { header, places, damage } = await currentPlaces(file);
      const place = places.get(info.transcript_id);
      if (!place && damage) throw new Error(`the log has changed since it was indexed, and is damaged: ${damage}`);
      if (!place) throw replaced(locator);
      const bytes = await file.read(place.offset, place.length);
      if (crc32(bytes) !== place.crc) throw replaced(locator);
      const current = entryOf(path, header, { bytes, offset: place.offset }).info;
      const loaded = loadSample(bytes, place, current, wanted);
      return {
        ...loaded,
        info: { ...current, ...loaded.info },
        hash: sha256(bytes),
        isRevised: place.crc !== locator.crc,
      };
    }),
  );
}
