import type { TranscriptContent } from "../core/content-filter.js";
import { InputError } from "../core/errors.js";
import { keyOf } from "../core/hash.js";
import { withEventIds, withMessageIds } from "../core/ids.js";
import { definedOnly, isRecord, type JsonValue } from "../core/json.js";
import { type Metrics, mean, metricList, stderr } from "../core/metrics.js";
import type { Score } from "../core/score.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import type { Transcript } from "../core/transcript.js";
import { sampleContext } from "../eval/sample-context.js";
import { builtInScorer, type Scorer } from "../eval/scorer.js";
import type { TaskState } from "../eval/state.js";
import { narrow } from "../transcripts/read.js";
import { buildTimeline } from "../transcripts/timeline/build.js";
import { checkResult } from "./check-result.js";
import { type Definition, definitionOf, type Scanner } from "./definition.js";
import { RefusalError, TranscriptError, UnparsedAnswerError } from "./errors.js";
import { INPUT_KINDS } from "./input.js";
import { Excerpts } from "./render/excerpts.js";
import { type Result, resultsOf } from "./result.js";

function transcriptOf(state: TaskState, target: readonly string[], content: TranscriptContent): Transcript {
  const { sampleId: id, epoch, model } = state;
  const events = withEventIds(sampleContext()?.events ?? []);
  return {
    transcript_id: keyOf([id, epoch]),
    source_type: "eval_log",
    task_id: String(id),
    task_repeat: epoch,
    model,
    message_count: state.messages.length,
    metadata: { id, epoch, sample_metadata: state.metadata, target: target.length > 1 ? [...target] : target.join("") },
    messages: withMessageIds(state.messages),
    events,
    timelines: content.timeline && events.length > 0 ? [buildTimeline(events)] : [],
  };
}

/** Inspect's values have one level at most. */
const flat = (value: JsonValue): JsonValue => (typeof value === "object" && value ? JSON.stringify(value) : value);

function valueIn(result: Result, { kind, params }: Definition): JsonValue {
  // A judge's third label has the letter "C", which a metric would read as the grade for correct.
  const isLettered = kind === "llm_scanner" && "answer" in params && Array.isArray(params.answer);
  const own = ({ value, answer }: Result): JsonValue => (isLettered && typeof value === "string" && answer) || value;
  if (result.type === "resultset") {
    const values = new Map<string, JsonValue>();
    for (const member of resultsOf(result)) {
      if (!member.label) throw new InputError('asScorer(): each result in a list needs a "label", to name its score.');
      if (!values.has(member.label)) values.set(member.label, flat(own(member)));
    }
    return Object.fromEntries(values);
  }
  const value = own(result);
  if (Array.isArray(value)) return value.map(flat);
  return isRecord(value) ? Object.fromEntries(Object.entries(value).map(([key, each]) => [key, flat(each)])) : value;
}

function scoreOf(result: Result, definition: Definition): Score | undefined {
  const { answer, explanation, metadata } = result;
  if (result.value === null && (answer ?? explanation ?? metadata) == null) return undefined;
  const scanner_references = resultsOf(result).flatMap(({ references = [] }) =>
    references.map((each) => ({ ...each })),
  );
  const value = valueIn(result, definition);
  return { value, ...definedOnly({ answer, explanation }), metadata: { ...metadata, scanner_references } };
}

/** Scores each sample of a task with a scanner of whole transcripts. */
export function asScorer(scanner: Scanner<never>, options: { metrics?: Metrics } = {}): Scorer {
  rejectUnknownOptions("asScorer()", options, ["metrics"]);
  const definition = definitionOf(scanner);
  if (definition?.inputs !== INPUT_KINDS.transcript.of) {
    throw new InputError(
      "asScorer() takes a scanner of whole transcripts: llmScanner(), grepScanner(), or scanner() with no input or loader.",
    );
  }
  const { name = definition.kind, content, models } = definition;
  const metrics = metricList("asScorer()", options.metrics) ?? definition.metrics ?? [mean(), stderr()];
  return builtInScorer({ name, params: { scanner }, metrics, models }, async (state, target) => {
    const transcript = transcriptOf(state, target, content);
    const input = narrow(transcript, content);
    try {
      const scan = async (): Promise<Result> => checkResult(await scanner(input as never));
      return scoreOf(await new Excerpts(transcript).addedTo(input, scan), definition);
    } catch (error) {
      if (error instanceof TranscriptError)
        return { value: null, reason: "scoring_failed", explanation: error.message };
      if (!(error instanceof RefusalError || error instanceof UnparsedAnswerError)) throw error;
      return { value: null, reason: "grader_failed", explanation: error.message };
    }
  });
}
