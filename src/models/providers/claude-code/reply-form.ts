import { keyOf } from "../../../core/hash.js";
import { isRecord, type JsonObject, type JsonValue } from "../../../core/json.js";
import type { ToolCall } from "../../../core/message.js";
import { ModelError, type ModelRequest } from "../../backend.js";

interface Answer {
  text: string;
  calls: ToolCall[];
}

/** How a request's tools and response schema become one schema, and the structured output becomes a reply. */
export interface ReplyForm {
  schema?: JsonObject;
  instructions?: string;
  /** Undefined when the output holds neither an answer nor a call. */
  read(structured: unknown): Answer | undefined;
}

/** A schema to stand at `pointer` in another. Claude Code rejects a `$schema` other than draft 7. */
function placed({ $schema, ...schema }: JsonObject, pointer: string): JsonObject {
  const moved = (key: string, value: unknown): unknown =>
    key === "$ref" && typeof value === "string" ? value.replace(/^#(?=\/|$)/, `#${pointer}`) : value;
  return JSON.parse(JSON.stringify(schema, moved));
}

function objectOf(properties: JsonObject, required: string[]): JsonObject {
  return { type: "object", properties, required, additionalProperties: false };
}

function callOf(item: unknown, id: string): ToolCall {
  const { name = "", arguments: args = {} } = isRecord(item) ? item : {};
  const call = { id, function: String(name), type: "function" };
  if (isRecord(args)) return { ...call, arguments: args as JsonObject };
  const parse_error = `The arguments are not a JSON object: ${JSON.stringify(args).slice(0, 500)}`;
  return { ...call, arguments: {}, parse_error };
}

function instructionsFor(mayAnswer: boolean): string {
  return [
    'The tools that are described under "tool_calls" in the schema of your structured output run outside this session.',
    'You cannot call them directly. To use one, put its name and arguments in "tool_calls" and end your turn.',
    "You will then be asked again, with the results.",
    mayAnswer ? 'When you need no more of them, leave "tool_calls" empty and fill in "answer".' : "You must call one.",
  ].join(" ");
}

export function replyForm({ tools, tool_choice: choice, config, messages }: ModelRequest): ReplyForm {
  const offered = tools.filter(({ name }) => (typeof choice === "object" ? name === choice.name : choice !== "none"));
  if (typeof choice === "object" && offered.length === 0) {
    throw new ModelError("request", `The tool "${choice.name}" is demanded, but is not among the tools.`);
  }
  const { json_schema, description } = config.response_schema ?? {};
  const wanted = json_schema && { ...json_schema, ...(description && { description }) };
  const textOf = (value: unknown): string => (wanted ? JSON.stringify(value) : String(value));
  if (offered.length === 0 && !wanted) return { read: () => undefined };
  if (offered.length === 0 && wanted && json_schema?.type === "object") {
    const read = (value: unknown) => (value == null ? undefined : { text: textOf(value), calls: [] });
    return { schema: placed(wanted, ""), read };
  }

  const mayAnswer = choice === "auto" || offered.length === 0;
  const variants = offered.map(({ name, description, parameters }, index): JsonValue => {
    const args = placed(parameters, `/properties/tool_calls/items/anyOf/${index}/properties/arguments`);
    return { description, ...objectOf({ name: { enum: [name] }, arguments: args }, ["name", "arguments"]) };
  });
  const single = config.parallel_tool_calls === false || typeof choice === "object";
  const list = {
    type: "array",
    items: { anyOf: variants },
    minItems: mayAnswer ? 0 : 1,
    ...(single && { maxItems: 1 }),
  };
  // The top of the schema must be a plain object, so "calls or an answer" cannot be said with anyOf.
  const properties = {
    ...(offered.length > 0 && { tool_calls: list }),
    ...(mayAnswer && { answer: placed(wanted ?? { type: "string" }, "/properties/answer") }),
  };
  return {
    schema: objectOf(properties, [offered.length > 0 ? "tool_calls" : "answer"]),
    instructions: offered.length > 0 ? instructionsFor(mayAnswer) : undefined,
    read(value) {
      const { tool_calls, answer } = isRecord(value) ? value : {};
      const idOf = (item: unknown, index: number): string =>
        `call_${keyOf([messages.length, index, item]).slice(0, 16)}`;
      const calls = Array.isArray(tool_calls) ? tool_calls.map((item, index) => callOf(item, idOf(item, index))) : [];
      if (answer === undefined && calls.length === 0) return undefined;
      return { text: answer === undefined ? "" : textOf(answer), calls };
    },
  };
}
