import { InputError } from "../../core/errors.js";
import type { ChatMessage } from "../../core/message.js";
import { isRefusal, type ModelOutput } from "../../core/model-output.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { plural, shorten } from "../../core/text.js";
import { ModelError } from "../../models/backend.js";
import { getModel, type ModelLike } from "../../models/get-model.js";
import { RefusalError, UnparsedAnswerError } from "../errors.js";
import { correction } from "../prompts/correction.js";
import { type ExtractReferences, noReferences } from "../render/cites.js";
import type { Result } from "../result.js";
import type { Answer, AnswerSpec, ValueToFloat } from "./answer.js";
import { answerType } from "./answer-type.js";

export interface GenerateAnswerOptions {
  model?: ModelLike;
  /** How many times to ask again after a refusal: 3 by default and for `true`, none for `false`. */
  retryRefusals?: boolean | number;
  extractRefs?: ExtractReferences;
  valueToFloat?: ValueToFloat;
}

const DEFAULT_ATTEMPTS = 3;

export function refusalRetries(setting: boolean | number = true): number {
  const retries = typeof setting === "boolean" ? Number(setting) * 3 : setting;
  if (Number.isInteger(retries) && retries >= 0) return retries;
  throw new InputError(`"retryRefusals" must be true, false or a count, not ${JSON.stringify(setting)}.`);
}

function problemWith(answer: Answer, output: ModelOutput): string | undefined {
  try {
    answer.resultForAnswer(output, noReferences);
    return undefined;
  } catch (error) {
    if (error instanceof UnparsedAnswerError) return error.problem;
    throw error;
  }
}

function quoted({ completion, choices, error }: ModelOutput): string {
  const calls = choices[0]?.message.tool_calls;
  const text = calls?.length ? JSON.stringify(calls.map((call) => call.arguments)) : completion || error;
  return text ? ` Its last reply: ${shorten(text, 1000)}` : "";
}

/** The model's reply as it came, after retrying refusals. */
export function generateAnswer(
  prompt: string | readonly ChatMessage[],
  answer: AnswerSpec,
  options: GenerateAnswerOptions & { parse: false },
): Promise<ModelOutput>;
/** Asks until the reply holds an answer. Throws `RefusalError` or `UnparsedAnswerError` once the tries are spent. */
export function generateAnswer(
  prompt: string | readonly ChatMessage[],
  answer: AnswerSpec,
  options?: GenerateAnswerOptions & { parse?: true },
): Promise<Result>;
export async function generateAnswer(
  prompt: string | readonly ChatMessage[],
  spec: AnswerSpec,
  options: GenerateAnswerOptions & { parse?: boolean } = {},
): Promise<Result | ModelOutput> {
  rejectUnknownOptions("generateAnswer()", options, ["model", "retryRefusals", "parse", "extractRefs", "valueToFloat"]);
  const answer = answerType(spec);
  const { tool, maxAttempts = DEFAULT_ATTEMPTS } = answer;
  const model = getModel(options.model);
  const retries = refusalRetries(options.retryRefusals);
  const { parse = true } = options;
  const isOverflow = (output: ModelOutput): boolean => output.choices[0]?.stop_reason === "model_length";
  const problemIn = (output: ModelOutput): string | undefined =>
    parse || tool ? problemWith(answer, output) : undefined;
  const call = {
    ...(tool && { tools: [tool], toolChoice: { name: tool.name } }),
    accept: (output: ModelOutput) => !isOverflow(output) && problemIn(output) === undefined,
    series: {},
  };
  const messages: ChatMessage[] = typeof prompt === "string" ? [{ role: "user", content: prompt }] : [...prompt];
  for (let refusals = 0, attempts = 0; ; ) {
    const output = await model.generate(messages, call);
    if (isOverflow(output)) throw new ModelError("context", `The prompt filled the context window of ${model.name}.`);
    if (isRefusal(output)) {
      if (++refusals <= retries) continue;
      throw new RefusalError(`${model.name} refused ${plural(refusals, "time")}.${quoted(output)}`);
    }
    const problem = problemIn(output);
    if (problem === undefined) {
      if (!parse) return output;
      const result = answer.resultForAnswer(output, options.extractRefs ?? noReferences, options.valueToFloat);
      const stop_reason = output.choices[0]?.stop_reason ?? "unknown";
      return tool ? result : { ...result, metadata: { ...result.metadata, stop_reason } };
    }
    if (++attempts >= maxAttempts) {
      const summary = `No usable answer from ${model.name} in ${plural(attempts, "attempt")}: ${problem}.`;
      throw new UnparsedAnswerError(summary + quoted(output), problem);
    }
    messages.push(...correction(output, problem, answer));
  }
}
