import { InputError } from "../../core/errors.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import type { Stop } from "../../models/ledger.js";
import { NO_USAGE, type Usage } from "../../models/usage.js";
import { type Config, readConfig } from "../config/config.js";
import { configProblems } from "../config/problems.js";
import { derive, openDish } from "../dish/derived.js";
import type { Dish } from "../dish/dish.js";
import { reopenIfFree } from "../dish/reopen.js";
import { evidenceOf } from "../evidence-of.js";
import { Run } from "../run.js";
import { checkRoles, RUN_OPTIONS, type RunOptions, warnerOf } from "../run-options.js";
import { contradictionFindings } from "./contradictions.js";
import { type Finding, graphFindings, sourceFindings, stateFindings } from "./findings.js";

const MOST_PASSES = 10;

export interface ScanOptions extends RunOptions {
  /** Rewrites derived files, and reopens the cells that are unsound. */
  fix?: boolean;
  /** Fixes and scans again, until a pass finds nothing to fix. */
  loop?: boolean;
  /** Has a model compare the validated claims. It is on when `model` is given. */
  contradictions?: boolean;
}

export interface ScanOutcome {
  clean: boolean;
  /** Those that remain. */
  findings: Finding[];
  fixed: Finding[];
  passes: number;
  usage: Usage;
  /** The search for contradictions was cut short. */
  stop?: Stop;
}

async function configOf(dish: Dish): Promise<{ config?: Config; problems: string[]; fatal: boolean }> {
  try {
    const config = await readConfig(dish.folder);
    const problems = configProblems(config);
    return { config, problems: problems.map(({ message }) => message), fatal: problems.some(({ fatal }) => fatal) };
  } catch (error) {
    if (error instanceof InputError) return { problems: [error.message], fatal: true };
    throw error;
  }
}

/** Gives the findings that it mended. */
async function mend(dish: Dish, findings: readonly Finding[]): Promise<Finding[]> {
  const mended = findings.filter(({ remedy }) => remedy === "rewrite");
  const unsound = findings.filter(({ remedy }) => remedy === "reopen");
  for (const id of new Set(unsound.flatMap(({ cell_id }) => cell_id ?? []))) {
    const own = unsound.filter(({ cell_id }) => cell_id === id);
    if (await reopenIfFree(dish, id, own.map(({ message }) => message).join(" "))) mended.push(...own);
  }
  await derive(dish);
  return mended;
}

/** Looks for whatever in a dish disagrees with something else in it, or with its sources. */
export async function scan(options: ScanOptions = {}): Promise<ScanOutcome> {
  rejectUnknownOptions("scan()", options, [...RUN_OPTIONS, "fix", "loop", "contradictions"]);
  const { loop = false, fix = loop, contradictions = options.model !== undefined } = options;
  const dish = await openDish(options);
  const { config, problems, fatal } = await configOf(dish);
  if (config) checkRoles(config, options);
  const said = new Set(problems);
  const onWarning = (message: string): void => {
    if (!said.has(message)) warnerOf(options)(message);
    said.add(message);
  };
  if (fatal) onWarning("Sources and contradictions are not checked until the settings are mended.");
  const sound = fatal ? undefined : config;
  const run = sound && contradictions ? new Run(sound, { ...options, onWarning }) : undefined;
  await run?.check();
  const fixed: Finding[] = [];
  for (let passes = 1; ; passes++) {
    const evidence = sound && evidenceOf(dish.folder, sound, options);
    const found: Finding[] = [
      ...problems.map((message) => ({ kind: "config", message }) as const),
      ...stateFindings(dish),
      ...graphFindings(dish),
      ...(evidence ? await sourceFindings(dish, sound, evidence, onWarning, fix).finally(() => evidence.close()) : []),
      ...(run ? await contradictionFindings(dish, run) : []),
    ];
    options.signal?.throwIfAborted();
    const mended = fix ? await mend(dish, found) : [];
    fixed.push(...mended);
    const stop = run?.stop;
    if (loop && mended.length > 0 && passes < MOST_PASSES && !stop) continue;
    const findings = found.filter((finding) => !mended.includes(finding));
    return {
      clean: findings.length === 0 && !stop,
      findings,
      fixed,
      passes,
      usage: run?.usage ?? NO_USAGE,
      ...(stop && { stop }),
    };
  }
}
