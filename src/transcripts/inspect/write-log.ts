import { createReadStream } from "node:fs";
import { join } from "node:path";
import type { Score } from "../../core/score.js";
import { scratchFolder, withWriter } from "../../storage/write.js";
import { ZipWriter } from "../../storage/zip-writer.js";
import { fullScore, type LoggedSample, sampleRecord, summaryRecord } from "./write-shape.js";

export const LOG_FORMATS = ["eval", "json"] as const;
export type LogFormat = (typeof LOG_FORMATS)[number];

export interface Reductions {
  scorer: string;
  reducer?: string;
  samples: AsyncIterable<Score & { sample_id: string | number }>;
}

export interface LogContent {
  /** The log without its samples and reductions. */
  header: { version: number; eval: object; plan: object };
  samples: AsyncIterable<LoggedSample>;
  reductions: readonly Reductions[];
}

function json(value: unknown): string {
  const text = JSON.stringify(value);
  // Python cannot encode half of a surrogate pair, which text that was cut short can hold.
  return text.includes("\\ud")
    ? text.replace(/\\(?:\\|ud[89a-f][0-9a-f]{2})/g, (token) => (token.length === 2 ? token : "\ufffd"))
    : text;
}

async function* list<T>(items: AsyncIterable<T>, shape: (item: T) => unknown): AsyncGenerator<string> {
  let before = "[";
  for await (const item of items) {
    yield `${before}${json(shape(item))}`;
    before = ",\n";
  }
  yield before === "[" ? "[]" : "]";
}

async function* reductionsText(reductions: readonly Reductions[]): AsyncGenerator<string> {
  yield "[";
  for (const [index, { samples, ...names }] of reductions.entries()) {
    yield `${index > 0 ? "," : ""}${json(names).slice(0, -1)},"samples":`;
    yield* list(samples, fullScore);
    yield "}";
  }
  yield "]";
}

function writeJsonLog(path: string, { header, samples, reductions }: LogContent): Promise<void> {
  return withWriter(path, async (writer) => {
    // Inspect reads a header by stopping at "samples", so all else comes first.
    writer.write(`${json(header).slice(0, -1)},\n"samples":`);
    for await (const text of list(samples, sampleRecord)) writer.write(text);
    writer.write(',\n"reductions":');
    for await (const text of reductionsText(reductions)) writer.write(text);
    writer.write("}\n");
  });
}

async function writeEvalLog(path: string, { header, samples, reductions }: LogContent): Promise<void> {
  const scratch = await scratchFolder();
  const summaries = join(scratch.path, "summaries.json");
  const zip = new ZipWriter(path);
  try {
    await zip.add("_journal/start.json", json({ version: header.version, eval: header.eval, plan: header.plan }));
    await withWriter(summaries, async (writer) => {
      writer.write("[");
      for await (const sample of samples) {
        await zip.add(`samples/${sample.id}_epoch_${sample.epoch}.json`, json(sampleRecord(sample)));
        writer.write(`${writer.size > 1 ? ",\n" : ""}${json(summaryRecord(sample))}`);
      }
      writer.write("]");
    });
    await zip.add("summaries.json", createReadStream(summaries, "utf8"));
    if (reductions.length > 0) await zip.add("reductions.json", reductionsText(reductions));
    await zip.add("header.json", json(header));
    zip.finish();
  } finally {
    zip.close();
    await scratch.remove();
  }
}

/** Writes a log in Inspect's format, holding one sample in memory. */
export function writeLog(path: string, format: LogFormat, content: LogContent): Promise<void> {
  return format === "eval" ? writeEvalLog(path, content) : writeJsonLog(path, content);
}
