import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import { ZipFile } from "yazl";

/** The bytes of a ZIP file of `[name, content]` members. Content that is not text or bytes is written as JSON. */
export function zipBytes(members, { compress = true, zip64 = false } = {}) {
  const zip = new ZipFile();
  for (const [name, content] of members) {
    const bytes = Buffer.from(
      typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
    zip.addBuffer(bytes, name, { compress, forceZip64Format: zip64, mtime: new Date(2025, 0, 1) });
  }
  zip.end({ forceZip64Format: zip64 });
  return buffer(zip.outputStream);
}

/** The three parts of a log. Ids default to ones made from the file's name; `uuid: undefined` leaves one out. */
export function logParts(path, options = {}) {
  const name = basename(path).replace(/\.\w+$/, "");
  const { task = "demo", model = "mockllm/model", eval_id = `eval-${name}`, status = "success", version = 2 } = options;
  const created = "2025-01-02T03:04:05+00:00";
  const header = {
    version,
    status,
    eval: { eval_id, run_id: "run", created, task, task_id: name, model, dataset: {}, config: {}, ...options.eval },
    plan: options.plan ?? { name: "plan", steps: [{ solver: "generate", params: {} }], config: {} },
    stats: { started_at: created, completed_at: created, model_usage: {} },
  };
  const samples = (options.samples ?? []).map(({ id, epoch = 1, ...rest }) => ({
    id,
    epoch,
    input: "question",
    target: "",
    messages: [],
    metadata: {},
    events: [],
    uuid: `${eval_id}-${id}-${epoch}`,
    ...rest,
  }));
  const summaries = samples.map(
    ({ messages, events, events_data, attachments, timelines, output, store, error, limit, ...rest }) => ({
      ...rest,
      error: error?.message,
      limit: limit?.type,
      completed: true,
      message_count: messages.length,
    }),
  );
  return { header, samples, summaries };
}

export const sampleMember = (sample) => [`samples/${sample.id}_epoch_${sample.epoch}.json`, sample];

export function writeBytes(path, bytes) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
  return path;
}

/** Writes a finished `.eval` log of `{ task, model, eval_id, eval, plan, samples }` and returns its path. */
export async function writeEvalLog(path, options) {
  const { header, samples, summaries } = logParts(path, options);
  const members = [
    ["_journal/start.json", { version: header.version, eval: header.eval, plan: header.plan }],
    ...samples.map(sampleMember),
    ["_journal/summaries/1.json", summaries],
    ["summaries.json", summaries],
    ["header.json", header],
  ];
  return writeBytes(path, await zipBytes(members));
}

/** The same as a `.json` log. Python finds one in a folder only if its name starts like `2025-01-02T03-04-05`. */
export async function writeJsonLog(path, options) {
  const { header, samples } = logParts(path, options);
  return writeBytes(path, JSON.stringify({ ...header, samples }, null, 2));
}
