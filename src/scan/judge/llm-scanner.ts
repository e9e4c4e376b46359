import { mergeContent, passes, type TranscriptContent } from "../../core/content-filter.js";
import { InputError } from "../../core/errors.js";
import { definedOnly } from "../../core/json.js";
import { allOrFirstFailure } from "../../core/settle.js";
import { INFO_FIELDS, type InfoField, type Transcript } from "../../core/transcript.js";
import { getModel } from "../../models/get-model.js";
import type { Model } from "../../models/model.js";
import { currentScope, withScope } from "../../models/scope.js";
import type { Answer } from "../answers/answer.js";
import { answerType } from "../answers/answer-type.js";
import { generateAnswer } from "../answers/generate-answer.js";
import { conversationsOf } from "../conversations/conversations.js";
import { define, type Scanner } from "../definition.js";
import { TranscriptError } from "../errors.js";
import { INPUT_KINDS } from "../input.js";
import { judgePrompt } from "../prompts/judge.js";
import { citesIn, distinctReferences, type ExtractReferences, unresolvedOf, withCites } from "../render/cites.js";
import { Numbering } from "../render/numbering.js";
import { mapResults, type Result, resultSet, resultsOf } from "../result.js";
import { compileTemplate } from "../template.js";
import { type Asking, askInSegments } from "./ask-in-segments.js";
import { combiner } from "./combine.js";
import { checkOptions, type LlmScannerOptions, valueFor } from "./options.js";
import { shownOf } from "./shown.js";

const UNKNOWN_WINDOW = 128_000;
const AGENT_STRUCTURE: TranscriptContent = {
  events: ["span_begin", "span_end", "step", "compaction", "branch", "tool"],
};

/** What a template can name, besides `messages`. A field that the transcript lacks is none, not undefined. */
function variablesOf(transcript: Transcript, answer: Answer, question?: string): Record<string, unknown> {
  const fields = Object.fromEntries(
    Object.keys(INFO_FIELDS).map((name) => [name, transcript[name as InfoField] ?? null]),
  );
  const { task_set, score, model, agent, error, limit } = fields;
  const metadata = { task_name: task_set, score, model, solver: agent, error, limit, ...transcript.metadata };
  return { ...fields, metadata, question, answer_prompt: answer.prompt, answer_format: answer.format };
}

/** An answer as part of a fingerprint. The wording of our own prompts is left out, so an upgrade redoes no work. */
function identityOf({ answer: spec }: LlmScannerOptions, answer: Answer): unknown {
  if (spec !== answer || !answer.kind) return spec;
  const { kind, prompt, format, tool } = answer;
  return { kind, prompt, format, tool };
}

function contentOf({ timeline, depth, compaction = "all", content = {} }: LlmScannerOptions): TranscriptContent {
  const needsTimeline = timeline !== undefined || depth !== undefined || (compaction !== "all" && !content.events);
  const named: TranscriptContent = { messages: "all", timeline: needsTimeline || undefined, ...definedOnly(content) };
  // Model calls are read agent by agent, which takes the events that say whose call each is.
  return passes(named.events, "model") ? { ...named, events: mergeContent([named, AGENT_STRUCTURE]).events } : named;
}

/** Has a model read each transcript and answer a question about it, citing the messages that the answer rests on. */
export function llmScanner(options: LlmScannerOptions): Scanner<Transcript, Result> {
  checkOptions(options);
  const { name, modelRole, retryRefusals, preprocessor } = options;
  const answer = answerType(options.answer);
  const combine = combiner(answer.kind, options.reducer, options.valueToFloat);
  const template = options.template ? compileTemplate(options.template, "llmScanner(): template") : undefined;
  const ownModel = options.model === undefined ? undefined : getModel(options.model);
  const judge = (): Model => getModel(ownModel, { role: modelRole });

  async function promptFor(transcript: Transcript, question?: string): Promise<Asking["prompt"]> {
    if (options.question !== undefined && (typeof question !== "string" || !question)) {
      throw new InputError('llmScanner(): the "question" function must return text.');
    }
    if (template) {
      const own = await valueFor(options.templateVariables ?? {}, transcript);
      const variables = variablesOf(transcript, answer, question);
      const prompt = (messages: string): string => template({ ...variables, messages, ...own });
      if (!options.templateVariables && typeof options.question !== "function" && prompt("a") === prompt("b")) {
        currentScope().ledger.warn("A template leaves out {{ messages }}, so its judge does not see the transcript.");
      }
      return prompt;
    }
    return (messages, isExcerpt) => judgePrompt(messages, question ?? "", answer, isExcerpt);
  }

  async function scan(transcript: Transcript): Promise<Result> {
    const model = judge();
    const numbering = new Numbering();
    const conversations = [];
    for (const conversation of conversationsOf(transcript, options)) {
      const items = await shownOf(transcript, conversation, numbering, preprocessor);
      if (items.length > 0) conversations.push({ span: conversation.span, items });
    }
    if (conversations.length === 0) throw new TranscriptError("The transcript has no messages for the judge to read.");

    const question = await valueFor(options.question, transcript);
    // Numbers run on across segments, so a judge can name a message that it was never shown.
    const only =
      (isKnown: (cite: string) => boolean): ExtractReferences =>
      (text) =>
        distinctReferences(citesIn(text).filter(isKnown).flatMap(numbering.extractReferences));
    const asking: Asking = {
      window: options.contextWindow ?? (await model.contextWindow()) ?? UNKNOWN_WINDOW,
      replyTokens: model.configInScope().max_tokens ?? 0,
      extra: (answer.tool ? JSON.stringify(answer.tool) : "") + (model.configInScope().system_message ?? ""),
      prompt: await promptFor(transcript, question),
      ask(content, shown) {
        const cites = new Set(shown.map(({ label }) => `[${label}]`));
        const extractRefs = only((cite) => cites.has(cite));
        return generateAnswer([{ role: "user", content }], answer, { model, retryRefusals, extractRefs });
      },
    };
    const reduce = async (segments: Result[]): Promise<Result> => {
      const result = await withScope({ model }, () => combine(segments, { question, retryRefusals }));
      if (segments.length === 1) return result;
      const unseen = segments.flatMap(resultsOf).flatMap(({ metadata }) => unresolvedOf(metadata));
      return mapResults(result, (each) =>
        withCites(
          each,
          [each.explanation ?? ""],
          only((cite) => !unseen.includes(cite)),
        ),
      );
    };

    const answers = await allOrFirstFailure(
      conversations.map(async ({ span, items }) => ({ span, segments: await askInSegments(asking, items) })),
    );
    const spans = [...new Map(answers.map(({ span }) => [span?.id, span])).values()];
    if (transcript.timelines.length === 0 || spans.length === 1)
      return reduce(answers.flatMap(({ segments }) => segments));
    const bySpan = spans.map(async (span) => {
      const result = await reduce(answers.flatMap((each) => (each.span?.id === span?.id ? each.segments : [])));
      const origin = definedOnly({ span_id: span?.id, span_name: span?.name });
      return mapResults(result, (each) => ({ ...each, metadata: { ...each.metadata, ...origin } }));
    });
    return resultSet(await allOrFirstFailure(bySpan));
  }

  const { name: _, ...params } = { ...options, answer: identityOf(options, answer), model: ownModel };
  const content = contentOf(options);
  return define(
    { kind: "llm_scanner", name, content, inputs: INPUT_KINDS.transcript.of, params, models: () => [judge()] },
    scan,
  );
}
