import { setMaxListeners } from "node:events";
import { InputError, type Parsed } from "../core/errors.js";
import type { Journal, Outcome } from "../jobs/journal.js";
import { runJob } from "../jobs/run-job.js";
import { type Host, inProcess } from "../jobs/task.js";
import { type Stop, Stopped } from "../models/ledger.js";
import { MemoryLedger } from "../models/memory-ledger.js";
import { currentScope, type ModelContext, withScope } from "../models/scope.js";
import { NO_USAGE, sumUsage, usageOf } from "../models/usage.js";
import { AgentFailure } from "./ask.js";
import type { Config } from "./config/config.js";
import { configProblems } from "./config/problems.js";
import { modelsOf, type RunOptions, warnerOf } from "./run-options.js";

const INTERRUPTED: Stop = { reason: "interrupted", message: "Interrupted." };

/** The model calls of one command, under one budget. */
export class Run {
  readonly models: ModelContext;
  readonly #ledger: MemoryLedger;
  readonly #abandon = new AbortController();
  usage = NO_USAGE;
  /** Why no more calls start. */
  stop?: Stop;

  constructor(
    readonly config: Config,
    private readonly options: RunOptions,
    private readonly onReply?: () => void,
  ) {
    const { maxCost, maxCalls } = options;
    const warn = warnerOf(options);
    setMaxListeners(0, this.signal, ...(options.signal ? [options.signal] : []));
    for (const { message, fatal } of configProblems(config)) {
      if (fatal) throw new InputError(message);
      warn(message);
    }
    this.models = modelsOf(config, options);
    if (config.hasPetriTools && this.modelNames.some((name) => name.startsWith("claude-code/"))) {
      warn(
        `${config.place(["agent_tools"])}  This is Petri's default list, so only WebSearch is on. Add "version: 1" to allow the rest.`,
      );
    }
    this.#ledger = new MemoryLedger({ maxCost, maxCalls, onWarning: warn, onStop: (stop) => this.halt(stop) });
  }

  get modelNames(): string[] {
    return [this.models.model, ...Object.values(this.models.roles ?? {})].flatMap((model) => model?.name ?? []);
  }

  /** Fires when the calls and fetches in flight are given up. */
  get signal(): AbortSignal {
    return this.#abandon.signal;
  }

  /** Throws what the first call would, before any work is done. */
  async check(): Promise<void> {
    const { model, roles = {} } = this.models;
    const needsPrice = this.options.maxCost !== undefined;
    for (const each of [model, ...Object.values(roles)])
      await withScope(this.models, () => each?.check({ needsPrice }));
  }

  /** Lets no call start. Those in flight finish and are kept, unless `force` gives them up. */
  halt(stop: Stop, force = false): void {
    this.stop ??= stop;
    this.#ledger.stop(stop);
    if (force) this.#abandon.abort();
  }

  warn(message: string): void {
    this.#ledger.warn(message);
  }

  /** Ends any fetch that an abandoned unit left behind. */
  close(): void {
    this.#abandon.abort();
  }

  async #attempt(work: () => Promise<unknown>, host: Host): Promise<Outcome<unknown>> {
    const signal = AbortSignal.any([host.signal, this.signal]);
    setMaxListeners(0, signal);
    try {
      return { ok: true, data: (await withScope({ signal }, work)) ?? null };
    } catch (error) {
      const { unit } = currentScope();
      if (unit && (error instanceof Stopped || signal.aborted))
        unit.stop ??= this.stop ?? (error instanceof Stopped ? error.stop : INTERRUPTED);
      else if (!(error instanceof AgentFailure)) throw error;
      return { ok: false, data: error instanceof Error ? error.message : "" };
    }
  }

  /** Does a unit of work once, replaying what the journal holds of it. Undefined when the run stopped first. */
  async unit<T>(journal: Journal, key: string, work: () => Promise<T>): Promise<Parsed<T> | undefined> {
    const { stop } = await runJob({
      journal,
      ledger: this.#ledger,
      signal: this.options.signal,
      concurrency: 1,
      tasks: (async function* () {
        yield { item: null, units: [{ key, name: key }] };
      })(),
      executor: (host) => {
        const reply: Host["reply"] = (unit, record) => {
          host.reply(unit, record);
          this.usage = sumUsage(this.usage, usageOf(record));
          this.onReply?.();
        };
        return inProcess({ models: this.models, open: () => () => this.#attempt(work, host) })({ ...host, reply });
      },
    });
    if (stop) this.halt(stop);
    const outcome = journal.outcome<unknown>(key);
    if (outcome?.ok) return { ok: true, value: outcome.data as T };
    return stop || !outcome ? undefined : { ok: false, problem: String(outcome.data) };
  }
}
