import type { JsonValue } from "../../core/json.js";
import type { ModelOutput } from "../../core/model-output.js";
import type { ToolInfo } from "../../core/tool.js";
import { UnparsedAnswerError } from "../errors.js";
import type { ExtractReferences } from "../render/cites.js";
import { mapResults, type Result } from "../result.js";

/** A method's parameter is compared loosely, which lets a user write `(value: boolean) => ...`. */
export type ValueToFloat = { convert(value: JsonValue): number }["convert"];

/** One kind of answer: how to ask for it, and how to read it. */
export interface Answer {
  /** Goes before the question. */
  readonly prompt: string;
  /** Goes last, and says how to give the answer. */
  readonly format: string;
  /** Throws `UnparsedAnswerError` when the output holds no certain answer. */
  resultForAnswer(output: ModelOutput, extractReferences: ExtractReferences, valueToFloat?: ValueToFloat): Result;
  /** @internal */
  readonly kind?: AnswerKind;
  /** @internal The tool through which a structured answer is given. */
  readonly tool?: ToolInfo;
  /** @internal */
  readonly maxAttempts?: number;
}

export type AnswerKind = "boolean" | "numeric" | "string" | "label" | "multi-label" | "structured" | "result-set";

/** A list is a set of labels, of which the model picks one. */
export type AnswerSpec = "boolean" | "numeric" | "string" | readonly string[] | Answer;

export function unparsed(problem: string): UnparsedAnswerError {
  return new UnparsedAnswerError(`The reply has no usable answer: ${problem}.`, problem);
}

/** What a cut-off reply holds may be a draft, or half a number. */
export function rejectCutOff({ choices: [choice] }: ModelOutput): void {
  if (choice?.stop_reason === "max_tokens" || choice?.stop_reason === "model_length") {
    throw unparsed("it was cut off at the token limit");
  }
}

export function toFloat(result: Result, valueToFloat?: ValueToFloat): Result {
  if (!valueToFloat) return result;
  return mapResults(result, (member) => {
    const value = valueToFloat(member.value);
    if (Number.isFinite(value)) return { ...member, value };
    throw new TypeError(`valueToFloat gave ${value} for ${JSON.stringify(member.value)}, which is not a number.`);
  });
}
