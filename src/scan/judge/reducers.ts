import { InputError } from "../../core/errors.js";
import { canonicalJson, type JsonObject } from "../../core/json.js";
import { meanOf, medianOf, modeOf } from "../../core/statistics.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { getModel, type ModelLike } from "../../models/get-model.js";
import { generateAnswer } from "../answers/generate-answer.js";
import { synthesisPrompt } from "../prompts/synthesis.js";
import { distinctReferences, unresolvedOf, withUnresolved } from "../render/cites.js";
import { plainText } from "../render/message.js";
import type { Result } from "../result.js";

/** The scanner's own settings, for a reducer that asks a model. */
export interface ReducerContext {
  question?: string;
  retryRefusals?: boolean | number;
}

/** Makes one result of those of a transcript's segments. */
export type Reducer = (results: Result[], context?: ReducerContext) => Result | Promise<Result>;

/** What a built-in reducer can combine. Given anything else, it would make up a value. */
export type Operands = "numbers" | "booleans" | "lists";

const operands = new WeakMap<Reducer, Operands>();

export function operandsOf(reducer: Reducer): Operands | undefined {
  return operands.get(reducer);
}

function lastOf(results: readonly Result[]): Result {
  const last = results.at(-1);
  if (!last) throw new InputError("A reducer needs at least one result.");
  return last;
}

/** The segments' explanations, metadata and references, under one value. */
function merged(results: readonly Result[], { value, answer }: Pick<Result, "value" | "answer">): Result {
  const explanation = results
    .flatMap((result, index) => (result.explanation == null ? [] : `[Segment ${index + 1}]\n${result.explanation}`))
    .join("\n\n");
  const metadata: JsonObject = Object.assign({}, ...results.map((result) => result.metadata));
  delete metadata.unresolved_cites;
  const result: Result = {
    value,
    ...(answer !== undefined && { answer }),
    ...(explanation && { explanation }),
    ...(Object.keys(metadata).length > 0 && { metadata }),
    references: distinctReferences(results.flatMap(({ references = [] }) => references)),
  };
  return withUnresolved(
    result,
    results.flatMap((each) => unresolvedOf(each.metadata)),
  );
}

type BuiltIn = (results: Result[], context?: ReducerContext) => Promise<Result>;

function builtIn(identity: unknown, takes: Operands | undefined, reduce: Reducer): BuiltIn {
  const run: BuiltIn = async (results, context) => {
    lastOf(results);
    return reduce(results, context);
  };
  if (takes) operands.set(run, takes);
  return Object.assign(run, { toJSON: () => identity });
}

function numeric(name: string, compute: (values: number[]) => number | undefined): BuiltIn {
  return builtIn(name, "numbers", (results) => {
    const values = results.flatMap(({ value }) => (typeof value === "number" ? value : []));
    const value = values.length > 0 ? compute(values) : undefined;
    return value === undefined ? lastOf(results) : merged(results, { value, answer: String(value) });
  });
}

export const ResultReducer = {
  mean: numeric("mean", meanOf),
  median: numeric("median", medianOf),
  /** Of equally common numbers, the first. */
  mode: numeric("mode", (values) => modeOf(values)),
  max: numeric("max", (values) => Math.max(...values)),
  min: numeric("min", (values) => Math.min(...values)),
  any: builtIn("any", "booleans", (results) => {
    const value = results.some((result) => result.value === true);
    return merged(results, { value, answer: value ? "Yes" : "No" });
  }),
  union: builtIn("union", "lists", (results) => {
    const value = [
      ...new Set(results.flatMap((result) => (Array.isArray(result.value) ? result.value.map(plainText) : []))),
    ];
    return merged(results, { value, answer: value.join(", ") || undefined });
  }),
  /** Of equally common values, the latest. */
  majority: builtIn("majority", undefined, (results) =>
    merged(results, modeOf(results.toReversed(), ({ value }) => canonicalJson(value)) ?? lastOf(results)),
  ),
  last: builtIn("last", undefined, (results) => merged(results, lastOf(results))),
  /** Has a model combine the findings into one text. Without `model`, that is the scanner's own. */
  llm(options: { model?: ModelLike; prompt?: string } = {}): BuiltIn {
    if (typeof options !== "object") throw new InputError("ResultReducer.llm() takes { model, prompt }.");
    rejectUnknownOptions("ResultReducer.llm()", options, ["model", "prompt"]);
    const model = options.model === undefined ? undefined : getModel(options.model);
    return builtIn({ llm: { model, prompt: options.prompt } }, undefined, async (results, context) => {
      const prompt = synthesisPrompt(results, options.prompt, context?.question);
      const synthesis = await generateAnswer(prompt, "string", { model, retryRefusals: context?.retryRefusals });
      return { ...merged(results, synthesis), ...(synthesis.explanation && { explanation: synthesis.explanation }) };
    });
  },
} as const;
