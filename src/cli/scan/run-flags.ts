import { existsSync } from "node:fs";
import { InputError } from "../../core/errors.js";
import type { JsonObject } from "../../core/json.js";
import type { RunOptions, ScanOutcome } from "../../scan/run/execute.js";
import type { OutputFlags } from "../flags.js";
import { interruptSignal } from "../interrupt.js";
import { type ModelFlags, modelOptions } from "../model-flags.js";
import { complain, EXIT, notice, printJson, printLines, shortPath, warn } from "../output.js";
import { type Display, progressDisplay } from "../progress.js";
import { keepHeapsLean } from "./lean-heap.js";
import { statusLines } from "./report.js";

export interface RunFlags extends ModelFlags, OutputFlags {
  transcripts?: string[];
  S?: JsonObject;
  validation?: string[];
  maxTranscripts?: number;
  maxProcesses?: number;
  failOnError?: boolean;
  queue?: string;
  display?: Display;
}

/** `-V FILE` is for a scan's only scanner, and `-V KEY:FILE` for one of several. */
export function validationOf(flags: readonly string[] | undefined): Record<string, string> | undefined {
  const files = new Map<string, string>();
  for (const flag of flags ?? []) {
    const [, key = "", file = flag] = existsSync(flag) ? [] : (/^([^:/\\]+):(?!\/\/)(.+)$/.exec(flag) ?? []);
    if (files.has(key))
      throw new InputError(`-V names two files for ${key || "one scanner"}. Write -V KEY:FILE for each scanner.`);
    files.set(key, file);
  }
  return flags && Object.fromEntries(files);
}

export async function runOptions(flags: RunFlags) {
  const { transcripts, S: args, validation, maxTranscripts, maxProcesses, failOnError } = flags;
  return {
    transcripts,
    args,
    validation: validationOf(validation),
    maxTranscripts,
    maxProcesses,
    failOnError,
    ...(await modelOptions(flags)),
  };
}

function exitCodeOf({ complete, stop }: ScanOutcome): number {
  if (complete) return EXIT.done;
  if (stop?.reason === "interrupted") return EXIT.interrupted;
  return stop?.reason === "model" || stop?.reason === "error" ? EXIT.failed : EXIT.incomplete;
}

/** Runs a scan with a progress display, and prints how it ended. */
export async function watch(flags: RunFlags, work: (options: RunOptions) => Promise<ScanOutcome>): Promise<void> {
  const display = progressDisplay(flags.display);
  let isAnnounced = flags.display === "none";
  const outcome = await work({
    queue: flags.queue,
    signal: interruptSignal(),
    onWarning: warn,
    onProgress(progress) {
      keepHeapsLean(progress.usage.calls);
      // Said at once, since a run that is killed prints nothing more.
      if (!isAnnounced) notice(`Scanning into ${shortPath(progress.location)}`);
      isAnnounced = true;
      display.update(() => progress);
    },
  }).finally(display.end);
  const code = exitCodeOf(outcome);
  process.exitCode = code;
  if (outcome.stop && code !== EXIT.done && code !== EXIT.interrupted)
    (code === EXIT.failed ? complain : warn)(outcome.stop.message);
  await (flags.json ? printJson(outcome) : printLines(statusLines(outcome)));
}
