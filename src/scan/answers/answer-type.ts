import { InputError } from "../../core/errors.js";
import { isRefusal, type ModelOutput } from "../../core/model-output.js";
import { RefusalError } from "../errors.js";
import { type ExtractReferences, noReferences } from "../render/cites.js";
import type { Result } from "../result.js";
import type { Answer, AnswerSpec, ValueToFloat } from "./answer.js";
import { booleanAnswer } from "./boolean.js";
import { labelAnswer } from "./labels.js";
import { numericAnswer } from "./numeric.js";
import { stringAnswer } from "./string.js";

const BY_NAME = new Map(Object.entries({ boolean: booleanAnswer, numeric: numericAnswer, string: stringAnswer }));

/** The prompts and the parser behind an answer specification. */
export function answerType(spec: AnswerSpec): Answer {
  if (Array.isArray(spec)) return labelAnswer(spec);
  const answer = typeof spec === "string" ? BY_NAME.get(spec) : (spec as Answer | undefined);
  if (typeof answer?.resultForAnswer === "function") return answer;
  throw new InputError(
    `An answer is "boolean", "numeric", "string", a list of labels, answerMultiLabel() or answerStructured()` +
      (typeof spec === "string" ? `, not "${spec}".` : "."),
  );
}

/** Reads the answer in a model's output, with no call. Throws `UnparsedAnswerError` or `RefusalError` if it has none. */
export function parseAnswer(
  output: ModelOutput | string,
  answer: AnswerSpec,
  extractRefs: ExtractReferences = noReferences,
  valueToFloat?: ValueToFloat,
): Result {
  const reply = typeof output === "string" ? { model: "", choices: [], completion: output } : output;
  if (isRefusal(reply)) throw new RefusalError("The model refused to answer.");
  return answerType(answer).resultForAnswer(reply, extractRefs, valueToFloat);
}
