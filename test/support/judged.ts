import { join } from "node:path";
import { mockModel } from "../../src/models/get-model.js";
import { scan, scanResults } from "../../src/scan/index.js";
import { folder } from "./folders.js";
import { writeEvalLog } from "./inspect-log.js";
import { deepFreeze } from "./timeline-events.js";

export const transcriptOf = (messages, fields = {}) =>
  deepFreeze({ transcript_id: "t", metadata: {}, messages, events: [], timelines: [], ...fields });

/** A judge that keeps its `requests`. Each reply is text, a mock reply or a function; the last one repeats. */
export function judge(...replies) {
  const requests = [];
  const model = mockModel((request) => {
    const reply = replies[Math.min(requests.length, replies.length - 1)];
    requests.push(request);
    return typeof reply === "function" ? reply(request) : reply;
  });
  return { model, requests };
}

export const REFUSAL = { text: "I will not.", stop_reason: "content_filter" };

export const toolReply = (args, name = "answer") => ({ tool_calls: [{ function: name, arguments: args }] });

export const citedIds = ({ references }) => references.map(({ id }) => id);

/** Scans a log of one sample in process, and reads the rows back. */
export async function scanned(sample, scanners, options = {}) {
  const root = folder();
  const transcripts = await writeEvalLog(join(root, "log.eval"), { samples: [{ id: 1, ...sample }] });
  const outcome = await scan({ scanners, transcripts, scans: join(root, "scans"), cache: false, ...options });
  const rows = [];
  for await (const row of scanResults(outcome.location)) rows.push(row);
  return { outcome, rows };
}
