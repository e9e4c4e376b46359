import { z } from "zod";
import { InputError, type Parsed } from "../../core/errors.js";
import type { JsonValue } from "../../core/json.js";
import type { ChatMessage } from "../../core/message.js";
import { accuracy, stderr } from "../../core/metrics.js";
import { isRefusal, type ModelOutput } from "../../core/model-output.js";
import type { Score } from "../../core/score.js";
import { allOrFirstFailure } from "../../core/settle.js";
import { withinPatternTime } from "../../core/time-limit.js";
import { getModel, type ModelLike } from "../../models/get-model.js";
import type { Model } from "../../models/model.js";
import { type ReducerSpec, reduced, reducerNamed } from "../results/reducers.js";
import { builtInScorer, type Scorer } from "../scorer.js";
import { checkOptions, either, FLAG, FUNCTION, MAP, MODEL, snakeKeys, TEMPLATE, TEXT } from "../solvers/options.js";
import { type Template, templateText } from "../solvers/template.js";
import type { TaskState } from "../state.js";
import { FACT_TEMPLATE, gradingPrompt, QA_TEMPLATE, usualInstructions } from "./grading-prompt.js";
import { compileRegex, PATTERN } from "./python-regex.js";
import { patternVerdictIn, verdictIn } from "./verdict.js";

export interface GraderOptions {
  /** With `{question}`, `{answer}`, `{criterion}`, `{instructions}`, `{grader_nonce}` and the sample's metadata. */
  template?: Template;
  /** How the grader is to give its grade. */
  instructions?: string;
  /** Its first group is the score's value. */
  gradePattern?: string | RegExp;
  /** Shows the whole conversation as the question, or what a function makes of it. */
  includeHistory?: boolean | ((state: TaskState) => string);
  partialCredit?: boolean;
  /** One grader or several. It goes before `modelRole`. */
  model?: ModelLike | readonly ModelLike[];
  /** Defaults to "grader". With no model for the role, the model under evaluation grades. */
  modelRole?: string | null;
  /** For several graders. Defaults to "majority". */
  reducer?: ReducerSpec;
}

const RULES = {
  template: TEMPLATE,
  instructions: TEXT,
  gradePattern: PATTERN,
  includeHistory: either(FLAG, FUNCTION),
  partialCredit: FLAG,
  model: either(MODEL, ["a list of those", z.array(MODEL[1]).min(1)]),
  modelRole: TEXT,
  reducer: either(TEXT, FUNCTION, MAP),
};

function verdictReader(
  owner: string,
  options: GraderOptions,
): (output: ModelOutput, submission: string) => Parsed<string> {
  const pattern = options.gradePattern ? compileRegex(owner, options.gradePattern, false) : undefined;
  if (pattern && new RegExp(`${pattern.source}|`, pattern.flags).exec("")?.length === 1) {
    throw new InputError(`${owner}: "gradePattern" needs a group around the grade, as in GRADE: ([CI]).`);
  }
  const offered = options.partialCredit || options.instructions ? ["C", "P", "I"] : ["C", "I"];
  return (output, submission) => {
    if (isRefusal(output)) return { ok: false, problem: "refused" };
    // The usual instructions put the grade last, so any grade in half a reply is part of the reasoning.
    const isCutOff = ["max_tokens", "model_length"].includes(output.choices[0]?.stop_reason ?? "");
    if (isCutOff && !options.instructions) return { ok: false, problem: "was cut off" };
    if (!pattern) return verdictIn(output.completion, offered);
    const characters = output.completion.length + submission.length;
    const read = (): Parsed<string> => patternVerdictIn(output.completion, pattern, submission);
    return withinPatternTime(characters, () => String(options.gradePattern), read);
  };
}

function modelGraded(name: string, owner: string, usualTemplate: string, options: GraderOptions): Scorer {
  checkOptions(owner, options, RULES);
  const { gradePattern, modelRole = "grader" } = options;
  const template = options.template ? templateText(owner, options.template) : undefined;
  const grading = {
    template: template ?? usualTemplate,
    instructions: options.instructions || usualInstructions(options.partialCredit ?? false),
    includeHistory: options.includeHistory ?? false,
  };
  const read = verdictReader(owner, options);
  const reducer = reducerNamed(options.reducer ?? "majority");
  const own = options.model ? [options.model].flat().map((each) => getModel(each)) : undefined;
  const models = (): Model[] => own ?? [getModel(undefined, { role: modelRole ?? undefined })];

  async function ask(grader: Model, prompt: ChatMessage, answer: string): Promise<Score> {
    const output = await grader.generate([prompt], { accept: (reply) => read(reply, answer).ok });
    const verdict = read(output, answer);
    const exchange: unknown[] = [prompt, ...output.choices.slice(0, 1).map(({ message }) => message)];
    const metadata = { grading: exchange as JsonValue[] };
    if (verdict.ok) {
      const reason = answer.trim() ? {} : { reason: "no_response" };
      return { value: verdict.value, answer, explanation: output.completion, ...reason, metadata };
    }
    const explanation = `The grader ${grader.name} ${verdict.problem}. ${output.completion}`.trim();
    return { value: null, answer, explanation, reason: "grader_failed", metadata };
  }

  const params = snakeKeys({
    ...options,
    template,
    gradePattern: gradePattern && String(gradePattern),
    model: Array.isArray(options.model) ? own : own?.[0],
    // Null params are left out of keys, where no role would then look like the usual one.
    modelRole: modelRole === null ? false : options.modelRole,
  });
  return builtInScorer({ name, params, metrics: [accuracy(), stderr()], models }, async (state, target) => {
    const prompt = gradingPrompt(state, target, grading);
    const scores = await allOrFirstFailure(models().map((grader) => ask(grader, prompt, state.output.completion)));
    if (scores.length === 1) return scores[0];
    const score = reduced(reducer, scores, scores.length);
    const explanation = scores.map((each, index) => `Grader ${index + 1}: ${each.explanation}`).join("\n\n");
    const panel = { votes: scores.map(({ value }) => value), size: scores.length };
    return { ...score, explanation, metadata: { ...score.metadata, panel } };
  });
}

/** Has a model judge whether the reply meets the criterion that the target states. */
export function modelGradedQa(options: GraderOptions = {}): Scorer {
  return modelGraded("model_graded_qa", "modelGradedQa()", QA_TEMPLATE, options);
}

/** Has a model judge whether the reply holds the facts of the target. */
export function modelGradedFact(options: GraderOptions = {}): Scorer {
  return modelGraded("model_graded_fact", "modelGradedFact()", FACT_TEMPLATE, options);
}
