import type { z } from "zod";
import { InputError } from "../../core/errors.js";
import { isRecord, type JsonObject, stringsIn } from "../../core/json.js";
import type { ModelOutput } from "../../core/model-output.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { withCites } from "../render/cites.js";
import { plainText } from "../render/message.js";
import { type Result, resultSet } from "../result.js";
import { compileTemplate } from "../template.js";
import { type Answer, rejectCutOff, toFloat, unparsed } from "./answer.js";
import { type AnswerSchema, answerSchema } from "./structured-schema.js";

export interface StructuredOptions {
  /** The name of the tool that takes the answer. Defaults to "answer". */
  answerTool?: string;
  /** A template for the words before the question. `{{ answer_tool }}` is the tool's name. */
  answerPrompt?: string;
  /** A template for the instructions at the end. */
  answerFormat?: string;
  /** Tries at an answer that fits the schema. Defaults to 3. */
  maxAttempts?: number;
}

const PROMPT = "Respond to this request about the transcript, using the {{ answer_tool }} tool:";
const FORMAT = "Give your answer by calling the {{ answer_tool }} tool once.";

/** The arguments of each call to the tool. A model that cannot call tools may write them as its whole reply. */
function argumentsIn(output: ModelOutput, tool: string): Record<string, unknown>[] {
  rejectCutOff(output);
  const calls = output.choices[0]?.message.tool_calls?.filter((call) => call.function === tool) ?? [];
  const broken = calls.find((call) => call.parse_error);
  if (broken) throw unparsed(`the arguments of ${tool} are not valid JSON (${broken.parse_error})`);
  if (calls.length > 0) return calls.map((call) => call.arguments);
  try {
    const written: unknown = JSON.parse(output.completion.trim().replace(/^```(?:json)?|```$/g, ""));
    if (isRecord(written)) return [written];
  } catch {
    // Prose, which is reported next.
  }
  throw unparsed(`it does not call the ${tool} tool`);
}

function resultOf(object: JsonObject, { fields }: AnswerSchema, added: unknown): Result {
  const lifted = Object.values(fields);
  const rest = Object.fromEntries(Object.entries(object).filter(([name]) => !lifted.includes(name)));
  const label = fields.label && object[fields.label];
  const explanation = fields.explanation ? object[fields.explanation] : added;
  return {
    value: fields.value ? (object[fields.value] ?? null) : rest,
    ...(label != null && { label: plainText(label) }),
    ...(explanation != null && { explanation: plainText(explanation) }),
    ...(fields.value && Object.keys(rest).length > 0 && { metadata: rest }),
  };
}

function resultsIn(calls: Record<string, unknown>[], schema: z.ZodType, shape: AnswerSchema): Result[] {
  const { isList, addedExplanation } = shape;
  if (!isList && calls.length > 1) throw unparsed("it gives more than one answer");
  if (isList && !calls.every(({ results }) => Array.isArray(results))) throw unparsed('"results" must be a list');
  const items: unknown[] = isList ? calls.flatMap(({ results }) => results) : calls;
  const explanations = items.map((item) => (isRecord(item) ? item.explanation : undefined));
  const own = items.map((item) => {
    if (!addedExplanation || !isRecord(item)) return item;
    const { explanation, ...rest } = item;
    return rest;
  });
  const parsed = schema.safeParse(isList ? own : own[0]);
  const problems = (parsed.error?.issues ?? []).map(
    ({ path, message }) => `${[...(isList ? ["results"] : []), ...path].join(".")}: ${message}`,
  );
  if (addedExplanation && explanations.some((text) => typeof text !== "string")) problems.push("explanation: required");
  if (problems.length > 0) throw unparsed(`the answer does not fit the schema (${problems.slice(0, 10).join("; ")})`);
  return [parsed.data].flat().map((object, index) => resultOf(object as JsonObject, shape, explanations[index]));
}

/** An answer that fits a Zod schema: one object, or a list of them for a result set. Describe every field. */
export function answerStructured(schema: z.ZodType, options: StructuredOptions = {}): Answer {
  rejectUnknownOptions("answerStructured()", options, ["answerTool", "answerPrompt", "answerFormat", "maxAttempts"]);
  const { answerTool: name = "answer", answerPrompt = PROMPT, answerFormat = FORMAT, maxAttempts = 3 } = options;
  if (!/^[\w-]{1,64}$/.test(name)) throw new InputError('"answerTool" may hold only letters, digits, "_" and "-".');
  if (!Number.isInteger(maxAttempts) || maxAttempts < 1) throw new InputError('"maxAttempts" must be 1 or more.');
  const shape = answerSchema(schema);
  return {
    kind: shape.isList ? "result-set" : "structured",
    prompt: compileTemplate(answerPrompt, "answerPrompt")({ answer_tool: name }),
    format: compileTemplate(answerFormat, "answerFormat")({ answer_tool: name }),
    tool: { name, description: "Records your answer.", parameters: shape.parameters },
    maxAttempts,
    resultForAnswer(output, extractReferences, valueToFloat) {
      const results = resultsIn(argumentsIn(output, name), schema, shape).map((result) =>
        withCites(result, stringsIn([result.value, result.explanation, result.metadata]), extractReferences),
      );
      const [only] = results;
      return toFloat(only && !shape.isList ? only : resultSet(results), valueToFloat);
    },
  };
}
