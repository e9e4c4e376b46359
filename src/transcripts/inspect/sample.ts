import { messageOf } from "../../core/errors.js";
import { definedOnly, type JsonObject, type JsonValue } from "../../core/json.js";
import { Semaphore } from "../../core/semaphore.js";
import type { TranscriptInfo } from "../../core/transcript.js";
import { JsonFields } from "../../storage/json-fields.js";
import type { Loaded, Wanted } from "../format.js";
import { attachmentResolver } from "./attachments.js";
import { sampleEvents } from "./events.js";
import { checkedMessages } from "./messages.js";
import { listAt, objectOrEmpty } from "./shape.js";
import { type SampleKey, sampleScores } from "./summary.js";

const LARGE_BYTES = 16 << 20;
const largeReads = new Semaphore(1);

/** A sample is held whole while its wanted parts are taken out, so only one large one is read at a time. */
export function inTurnIfLarge<T>(bytes: number, read: () => Promise<T>): Promise<T> {
  return bytes > LARGE_BYTES ? largeReads.use(read) : read();
}

export function sampleName({ id, epoch }: SampleKey): string {
  return `sample ${id} (epoch ${epoch})`;
}

export function malformed(name: string, error: unknown): Error {
  return new Error(`${name} is malformed: ${messageOf(error)}`, { cause: error });
}

export function replaced(key: SampleKey): Error {
  return new Error(`the log has changed since it was indexed, and no longer holds this run of ${sampleName(key)}`);
}

/** The index's metadata, with the values that summaries shorten given in full. */
function fullMetadata(sample: JsonFields, info: TranscriptInfo): JsonObject {
  const scorer = Object.keys(info.metadata).find((name) => name.startsWith("score_"));
  // The search for a field that is not there would cross all the events.
  const scores = scorer === undefined ? undefined : sampleScores(sample, scorer.slice("score_".length));
  return {
    ...info.metadata,
    sample_metadata: objectOrEmpty(sample.get("metadata")),
    ...definedOnly({ target: sample.get("target") as JsonValue | undefined, scores }),
  };
}

/** The wanted parts of a sample. The rest of it is not decoded. */
export function loadSample(bytes: Buffer, key: SampleKey, info: TranscriptInfo, wanted: Wanted): Omit<Loaded, "hash"> {
  try {
    const sample = new JsonFields(bytes);
    const resolve = attachmentResolver(sample);
    const timelines = wanted.timelines ? (listAt("timelines", sample.get("timelines")) as JsonValue[]) : [];
    return {
      messages: wanted.messages ? checkedMessages("messages", resolve(sample.listBefore("messages", "output"))) : [],
      events: wanted.events ? sampleEvents(sample, wanted.events, resolve) : [],
      ...(timelines.length > 0 && { timelines }),
      info: { metadata: fullMetadata(sample, info) },
    };
  } catch (error) {
    throw malformed(sampleName(key), error);
  }
}
