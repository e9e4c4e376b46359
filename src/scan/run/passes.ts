import { dirname, join } from "node:path";
import { InputError } from "../../core/errors.js";
import type { Journal } from "../../jobs/journal.js";
import { type JobProgress, runJob } from "../../jobs/run-job.js";
import { inProcess, type Task } from "../../jobs/task.js";
import type { Stop } from "../../models/ledger.js";
import type { MemoryLedger } from "../../models/memory-ledger.js";
import { NO_USAGE, sumUsage } from "../../models/usage.js";
import { sendLeftOver } from "../../storage/mirror/in-folder.js";
import { readRecords } from "../../storage/records.js";
import { type CatalogEntry, IdSet } from "../../transcripts/catalog.js";
import { fold } from "../folder/fold.js";
import { filesOf, type Plan, unitKey } from "../folder/plan.js";
import { analysisOf, type ScanOutcome } from "./execute.js";
import { FileIndex } from "./file-index.js";
import type { GrowingScan } from "./growing.js";
import { filterOf } from "./growing-folder.js";
import { performerOf } from "./performer.js";
import { writePlan } from "./prepare.js";
import { writeTranscripts } from "./transcript-list.js";

/** The folder's list is written anew only once it has grown by this factor, so that the writing stays linear. */
const GROWTH = 1.25;

/** Scans files as they are added. Those that arrive during a pass share the next one. */
export class Passes {
  readonly #waiting: string[] = [];
  readonly #files: string[] = [];
  /** A pair is tried once in a run, so that a failing one is not paid for again with each pass. */
  readonly #tried = new IdSet();
  readonly #index: FileIndex;
  #progress = { total: 0, done: 0, reused: 0, errors: 0, usage: NO_USAGE };
  #found = 0;
  #ledger?: MemoryLedger;
  #stop?: Stop;
  /** The passes so far, one after another. */
  settled: Promise<void> = Promise.resolve();
  readonly #failures: unknown[] = [];

  constructor(
    private readonly run: GrowingScan,
    private plan: Plan,
    private readonly journal: Journal,
    private readonly scratch: string,
  ) {
    this.#index = new FileIndex(scratch, filterOf(run));
  }

  add(file: string, ledger: MemoryLedger): void {
    this.#ledger = ledger;
    if (this.#waiting.push(file) > 1) return;
    this.settled = this.settled
      .then(() => this.#pass(this.#waiting.splice(0)))
      .catch((error) => void this.#failures.push(error));
  }

  async #pass(files: readonly string[]): Promise<void> {
    for (const file of files) await sendLeftOver(dirname(file));
    if (this.#stop || this.#failures.length > 0) return;
    this.#files.push(...files);
    const list = join(this.scratch, "pass.jsonl");
    try {
      this.#found += (await writeTranscripts(list, this.#index.chosen(files))).transcripts;
      if (this.#found > this.plan.transcripts * GROWTH) await this.#publish(this.#files);
    } catch (error) {
      // The filter may name a field that only other files have. The last pass sees them all.
      if (error instanceof InputError) return;
      throw error;
    }
    await this.#scan(list);
  }

  async #publish(files: readonly string[]): Promise<void> {
    const size = await writeTranscripts(filesOf(this.run.folder).transcripts, this.#index.chosen(files));
    this.plan = { ...this.plan, ...size, skipped: this.#index.skipped(files) };
    await writePlan(this.run.folder, { ...this.run, plan: this.plan });
  }

  async #scan(list: string): Promise<void> {
    const { scan, scanners, signal, onProgress } = this.run;
    const [tried, untried] = [this.#tried, join(this.scratch, "untried.jsonl")];
    async function* fresh(): AsyncGenerator<CatalogEntry> {
      for await (const entry of readRecords<CatalogEntry>(list)) if (tried.add(entry.info.transcript_id)) yield entry;
    }
    const { transcripts } = await writeTranscripts(untried, fresh());
    if (this.#stop || transcripts === 0) return;
    const before = { ...this.#progress, total: this.#progress.total + transcripts * scanners.length };
    const note = ({ done, reused, errors, usage }: JobProgress): void => {
      this.#progress = {
        ...{ total: before.total, done: before.done + done, reused: before.reused + reused },
        ...{ errors: before.errors + errors, usage: sumUsage(before.usage, usage) },
      };
      onProgress?.(this.#progress);
    };
    async function* tasks(): AsyncGenerator<Task<CatalogEntry>> {
      for await (const item of readRecords<CatalogEntry>(untried)) {
        yield { item, units: scanners.map((scanner) => ({ key: unitKey(scanner, item), name: scanner.key })) };
      }
    }
    const report = await runJob({
      ...{ journal: this.journal, ledger: this.#ledger, signal, onProgress: note },
      ...{
        tasks: tasks(),
        executor: this.run.executor?.(this.journal) ?? inProcess(performerOf(scan)),
        concurrency: scan.maxTranscripts,
      },
    });
    note(report);
    this.#stop = report.stop;
  }

  /** Makes the scan one of exactly these files, and writes its results. */
  async finish(files: readonly string[]): Promise<ScanOutcome> {
    const { folder, onWarning } = this.run;
    await this.settled;
    if (this.#failures.length > 0) throw this.#failures[0];
    await this.#publish(files);
    if (this.plan.transcripts === 0 && files.length > 0)
      onWarning(`No transcripts match the filter ${filterOf(this.run).join(" AND ")}, so nothing was scanned.`);
    await this.#scan(filesOf(folder).transcripts);
    const status = await fold(folder, this.plan, this.journal, analysisOf(this.run));
    const stop = status.complete ? undefined : this.#stop;
    return { ...status, usage: this.#progress.usage, total_usage: status.usage, ...(stop && { stop }) };
  }
}
