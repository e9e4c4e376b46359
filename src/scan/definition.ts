import type { TranscriptContent } from "../core/content-filter.js";
import { InputError } from "../core/errors.js";
import type { Metric } from "../core/metrics.js";
import type { Transcript } from "../core/transcript.js";
import type { Model } from "../models/model.js";
import type { ScannerInput } from "./input.js";
import type { Result } from "./result.js";

/** A scanner is a plain async function of its input, which a scan also knows how to feed. */
export type Scanner<Input = Transcript, Output extends Result | Result[] = Result | Result[]> = (
  input: Input,
) => Promise<Output>;

/** A scanner of any input. */
export type AnyScanner = Scanner<never>;

export interface Definition {
  kind: "scanner" | "grep_scanner" | "llm_scanner";
  name?: string;
  version?: number;
  metrics?: readonly Metric[];
  content: TranscriptContent;
  inputs(transcript: Transcript): AsyncIterable<ScannerInput> | Iterable<ScannerInput>;
  /** All that determines the results, functions included. It is fingerprinted, and shown as `scanner_params`. */
  params: object;
  /** The models that the scanner calls, when that is known. */
  models?(): Model[];
}

const MARK = Symbol.for("inquest.scanner");
const definitions = new WeakMap<object, Definition>();

export function define<Input, Output extends Result | Result[]>(
  definition: Definition,
  scan: (input: Input) => Output | Promise<Output>,
): Scanner<Input, Output> {
  const { kind, version = 0, params } = definition;
  const scanner = Object.assign(async (input: Input) => scan(input), {
    [MARK]: true,
    toJSON: () => ({ kind, version, params }),
  });
  definitions.set(scanner, definition);
  return scanner;
}

export function definitionOf(value: unknown): Definition | undefined {
  if (typeof value !== "function" || !(MARK in value)) return undefined;
  const definition = definitions.get(value);
  if (definition) return definition;
  // Its calls would pass another copy's gateway, unseen by this run's journal and budget.
  throw new InputError("A scanner was made by another installed copy of Inquest. Run that copy: npx inquest ...");
}
