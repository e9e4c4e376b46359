import type { Stop } from "../../models/ledger.js";
import type { Usage } from "../../models/usage.js";
import type { OutputFlags } from "../flags.js";
import { interruptSignal } from "../interrupt.js";
import { type ModelFlags, modelOptions } from "../model-flags.js";
import { complain, EXIT, warn } from "../output.js";
import { scriptedLines, usageText } from "../report-parts.js";

export interface RunFlags extends ModelFlags, OutputFlags {
  allowPrivateHosts?: boolean;
  colony?: string;
}

export async function runOptions(flags: RunFlags) {
  return {
    ...(await modelOptions(flags)),
    allowPrivateHosts: flags.allowPrivateHosts,
    signal: interruptSignal(),
    onWarning: warn,
  };
}

/** Says why a run stopped, and gives the exit code for that. */
export function stopCode({ reason, message }: Stop, signal: AbortSignal): number {
  if (signal.aborted) return EXIT.interrupted;
  const hasFailed = reason === "model" || reason === "error";
  (hasFailed ? complain : warn)(message);
  return hasFailed ? EXIT.failed : EXIT.incomplete;
}

export function spendLines({ usage, models = [] }: { usage: Usage; models?: string[] }): string[] {
  return usage.calls + usage.cached_calls > 0 ? [usageText(usage), ...scriptedLines(models)] : [];
}
