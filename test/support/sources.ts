import { readFileSync } from "node:fs";
import { messageText } from "../../src/core/message.js";

export const EVERYTHING = { messages: true, events: "all", timelines: true };

export const jsonl = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");

export const recognised = async (format, path) => format.recognises(path, readFileSync(path).subarray(0, 1 << 16));

/** Every transcript that a format finds in a file, read in full, and the damage that it reports. */
export async function openSource(format, path) {
  if (!(await recognised(format, path))) throw new Error(`${path} was not recognised`);
  const damage = [];
  const transcripts = [];
  for await (const listed of format.index(path, (reason) => damage.push(reason))) {
    const entry = JSON.parse(JSON.stringify(listed));
    transcripts.push({ entry, ...(await format.read(path, entry, EVERYTHING)), info: entry.info });
  }
  return { transcripts, damage, ids: transcripts.map(({ info }) => info.transcript_id), first: transcripts[0] };
}

export const said = (messages) => messages.map((message) => `${message.role}: ${messageText(message)}`);
