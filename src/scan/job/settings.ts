import { InputError } from "../../core/errors.js";
import { definedOnly, isRecord, type JsonObject } from "../../core/json.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import type { GenerateConfig } from "../../models/config.js";
import { checkConfig } from "../../models/config-check.js";
import type { ModelLike } from "../../models/get-model.js";
import type { Price } from "../../models/prices.js";
import type { ModelSpec } from "../../models/settings.js";
import { Transcripts } from "../../transcripts/collection.js";
import type { AnyScanner } from "../definition.js";
import type { ValidationSet } from "../validation/set.js";

/** A scanner by name: `grep_scanner`, `llm_scanner`, or an export of `file`. A function there is called with `params`. */
export interface ScannerSpec {
  name: string;
  file?: string;
  params?: JsonObject;
  version?: number;
}

export type Scanners = readonly (AnyScanner | ScannerSpec)[] | Readonly<Record<string, AnyScanner | ScannerSpec>>;

type Worklist = readonly { scanner: string; transcripts: readonly string[] }[];

/** A set, or the file that holds one. */
export type ValidationSource = string | ValidationSet;

export interface ScanSettings {
  name?: string;
  scanners?: Scanners;
  /** Files and folders, or a collection. */
  transcripts?: string | readonly string[] | Transcripts;
  /** SQL WHERE clauses, all of which must hold. */
  filter?: string | readonly string[];
  /** Which scanner reads which transcripts, or a file that says so. */
  worklist?: string | Worklist;
  /** By scanner key. A scan with one scanner may give its set alone. */
  validation?: ValidationSource | Readonly<Record<string, ValidationSource>>;
  /** The folder that the scan's own folder goes in. Defaults to `./scans`. */
  scans?: string;
  model?: ModelLike;
  modelConfig?: GenerateConfig;
  modelBaseUrl?: string;
  modelArgs?: JsonObject;
  modelRoles?: Readonly<Record<string, ModelLike | ModelSpec>>;
  /** By model name, in dollars per million tokens. The name "" stands for the scan's model. */
  prices?: Readonly<Record<string, Price>>;
  /** Defaults to true. */
  cache?: boolean;
  /** Transcripts in flight. Defaults to 25. */
  maxTranscripts?: number;
  /** Threads. By default a large scan uses up to 4, and a small one none. */
  maxProcesses?: number;
  limit?: number;
  shuffle?: boolean | number;
  tags?: readonly string[];
  metadata?: JsonObject;
  /** Ends the scan at the first error. */
  failOnError?: boolean;
  /** US dollars that one run, or one resume, may spend. */
  maxCost?: number;
  maxCalls?: number;
}

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const areTexts = (value: unknown): boolean => [value].flat().every(isText);
const whole = (least: number): Rule => [
  `a whole number, ${least} or more`,
  (value) => Number.isSafeInteger(value) && Number(value) >= least,
];
const TEXT: Rule = ["text", isText];
const MAP: Rule = ["a map", isRecord];
const SWITCH: Rule = ["true or false", (value) => typeof value === "boolean"];

// Checked by hand, because a plain search takes less time than Zod does to load.
const RULES: Record<keyof ScanSettings, Rule> = {
  name: TEXT,
  scanners: ["a list or a map of scanners", (value) => typeof value === "object"],
  transcripts: [
    "a path, a list of paths or transcriptsFrom()",
    (value) => value instanceof Transcripts || areTexts(value),
  ],
  filter: ["a SQL condition or a list of them", areTexts],
  worklist: ["a list of { scanner, transcripts } or a file", (value) => isText(value) || Array.isArray(value)],
  validation: ["a file, a validation set or a map of those", (value) => isText(value) || isRecord(value)],
  scans: TEXT,
  model: ['a name such as "openai/gpt-5", or a model', (value) => isText(value) || isRecord(value)],
  modelConfig: MAP,
  modelBaseUrl: TEXT,
  modelArgs: MAP,
  modelRoles: MAP,
  prices: MAP,
  cache: SWITCH,
  maxTranscripts: whole(1),
  maxProcesses: whole(1),
  limit: whole(1),
  shuffle: ["true, false or a seed", (value) => typeof value === "boolean" || Number.isSafeInteger(value)],
  tags: ["a list of texts", (value) => Array.isArray(value) && areTexts(value)],
  metadata: MAP,
  failOnError: SWITCH,
  maxCost: ["a number of dollars, 0 or more", (value) => Number.isFinite(value) && Number(value) >= 0],
  maxCalls: whole(0),
};

export const SETTING_NAMES = Object.keys(RULES) as (keyof ScanSettings)[];

/** The settings that are set, once each is known and of the right kind. */
export function checkSettings(owner: string, settings: object): ScanSettings {
  rejectUnknownOptions(owner, settings, SETTING_NAMES);
  const checked: ScanSettings = definedOnly(settings);
  for (const [name, value] of Object.entries(checked)) {
    const [expected, holds] = RULES[name as keyof ScanSettings];
    if (holds(value)) continue;
    const found = typeof value === "function" ? "a function" : JSON.stringify(value);
    throw new InputError(`${owner}: "${name}" must be ${expected}, not ${found}.`);
  }
  return checked.modelConfig ? { ...checked, modelConfig: checkConfig(owner, checked.modelConfig) } : checked;
}
