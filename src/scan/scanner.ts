import type { Filter, TranscriptContent } from "../core/content-filter.js";
import { InputError } from "../core/errors.js";
import type { EventType } from "../core/event.js";
import type { MessageType } from "../core/message.js";
import { type Metrics, metricList } from "../core/metrics.js";
import { rejectUnknownOptions, suggest } from "../core/suggest.js";
import { type Definition, define, definitionOf, type Scanner } from "./definition.js";
import { INPUT_KINDS, type InputKind, type InputsByKind, type ScannerInput } from "./input.js";
import {
  FILTER_NAMES,
  type Filters,
  filtersOf,
  isEmpty,
  type LoadedEvents,
  type Loader,
  type MessagesOf,
} from "./loader.js";
import type { Result } from "./result.js";

export interface ScannerOptions {
  /** Its key in a list of scanners, and the `scanner_name` of its rows. */
  name?: string;
  /** Raise it to have a resumed scan redo this scanner after a change that its code does not show. */
  version?: number;
  /** Computed over its values, such as `[mean(), stderr()]`. */
  metrics?: Metrics;
}

type Options = ScannerOptions & TranscriptContent & { input?: InputKind; loader?: Loader };
type Scan<Input, Output> = (input: Input) => Output | Promise<Output>;

function feeding(options: Options, inner?: Definition): Pick<Definition, "content" | "inputs"> {
  const filters = filtersOf("scanner()", options);
  const kinds = Object.keys(INPUT_KINDS) as InputKind[];
  const innerKind = kinds.find((kind) => INPUT_KINDS[kind].of === inner?.inputs);
  const { loader, input = innerKind ?? "transcript" } = options;
  if (loader) {
    if (!loader.content) throw new InputError('scanner(): "loader" must be made by loader().');
    if (options.input || !isEmpty(filters)) {
      throw new InputError('scanner(): a loader decides the input, so give "input" and filters to the loader.');
    }
    return { content: loader.content, inputs: loader };
  }
  if (!kinds.includes(input)) throw new InputError(`scanner(): unknown input "${input}". ${suggest(input, kinds)}`);
  if (innerKind && input !== innerKind) {
    throw new InputError(`scanner(): the scanner that it wraps takes the input "${innerKind}", not "${input}".`);
  }
  const { part, of } = INPUT_KINDS[input];
  const unused = input !== "transcript" && FILTER_NAMES.find((name) => name !== part && filters[name]);
  if (unused) throw new InputError(`scanner(): the filter "${unused}" has no effect on the input "${input}".`);
  const usual: TranscriptContent = part === "timeline" ? { timeline: true } : { [part]: "all" };
  return {
    content: isEmpty(filters) ? (inner?.content ?? usual) : filters,
    inputs: options.input ? of : (inner?.inputs ?? of),
  };
}

/** A scanner of what a loader yields. */
export function scanner<Input extends ScannerInput, Output extends Result | Result[]>(
  options: ScannerOptions & { loader: Loader<Input> },
  scan: Scan<Input, Output>,
): Scanner<Input, Output>;
/** A scanner of whole transcripts, or of what `input` names. The filters decide what is loaded, and narrow its type. */
export function scanner<
  Output extends Result | Result[],
  Kind extends InputKind = "transcript",
  const M extends Filter<MessageType> = "all",
  const E extends Filter<EventType> = "all",
  const T extends TranscriptContent["timeline"] = undefined,
>(
  options: ScannerOptions & Filters<M, E, T> & { input?: Kind },
  scan: Scan<NoInfer<InputsByKind<MessagesOf<M>, LoadedEvents<E, T>>[Kind]>, Output>,
): Scanner<InputsByKind<MessagesOf<M>, LoadedEvents<E, T>>[Kind], Output>;
export function scanner(options: Options, scan: Scan<never, Result | Result[]>): Scanner<never> {
  if (typeof scan !== "function") {
    throw new InputError('scanner() takes its options and then a function: scanner({ input: "message" }, (m) => ...).');
  }
  rejectUnknownOptions("scanner()", options, [...FILTER_NAMES, "input", "loader", "name", "version", "metrics"]);
  const inner = definitionOf(scan);
  const { name = inner?.name, version = inner?.version, input, loader } = options;
  if (version !== undefined && !Number.isInteger(version)) {
    throw new InputError(`scanner(): "version" must be a whole number, not ${JSON.stringify(version)}.`);
  }
  const metrics = metricList("scanner()", options.metrics) ?? inner?.metrics;
  const { content, inputs } = feeding(options, inner);
  const params = { input, ...content, loader, scan };
  return define({ kind: "scanner", name, version, metrics, content, inputs, params, models: inner?.models }, scan);
}
