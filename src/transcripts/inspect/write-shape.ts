import type { Event } from "../../core/event.js";
import { sha256 } from "../../core/hash.js";
import { isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import type { ChatMessage, Content } from "../../core/message.js";
import type { ModelOutput, ModelUsage } from "../../core/model-output.js";
import type { Score } from "../../core/score.js";
import { shorten } from "../../core/text.js";

export interface LoggedError {
  message: string;
  traceback: string;
  traceback_ansi: string;
}

/** A sample as Inspect stores it, before the defaults that its schema wants spelt out. */
export interface LoggedSample {
  id: string | number;
  epoch: number;
  uuid: string;
  input: string | ChatMessage[];
  target: string | string[];
  choices?: string[];
  sandbox?: { type: string; config: JsonValue };
  files?: string[];
  setup?: string;
  messages: ChatMessage[];
  output: ModelOutput;
  scores?: Record<string, Score>;
  metadata: JsonObject;
  store: JsonObject;
  /** A model event may name its input as `input_refs` into `pool`. */
  events: Event[];
  pool: ChatMessage[];
  model_usage: Record<string, ModelUsage>;
  started_at: string;
  completed_at: string;
  total_time: number;
  error?: LoggedError;
  error_retries?: LoggedError[];
  limit?: { type: string; limit: number };
}

const PART_DEFAULTS: Partial<Record<Content["type"], object>> = {
  reasoning: { redacted: false },
  image: { detail: "auto" },
  document: { filename: "", mime_type: "", citations: false },
};

const fullContent = (content: string | Content[]): unknown =>
  typeof content === "string" ? content : content.map((part) => ({ ...PART_DEFAULTS[part.type], ...part }));

function fullMessage(message: ChatMessage): unknown {
  const calls = message.role === "assistant" ? message.tool_calls : undefined;
  return {
    ...message,
    content: fullContent(message.content),
    tool_calls: calls?.map((call) => ({ type: "function", ...call })),
  };
}

const fullInput = (input: string | ChatMessage[]): unknown =>
  typeof input === "string" ? input : input.map(fullMessage);

function fullOutput(output: ModelOutput): unknown {
  return { ...output, choices: output.choices.map((choice) => ({ ...choice, message: fullMessage(choice.message) })) };
}

export const fullScore = (score: Score): object => ({ ...score, history: [] });

function fullSchema(schema: unknown): unknown {
  if (!isRecord(schema)) return schema;
  const { properties, items, additionalProperties, anyOf } = schema;
  return {
    default: null,
    ...schema,
    properties: isRecord(properties)
      ? Object.fromEntries(Object.entries(properties).map(([name, each]) => [name, fullSchema(each)]))
      : undefined,
    items: isRecord(items) ? fullSchema(items) : undefined,
    additionalProperties: fullSchema(additionalProperties),
    anyOf: Array.isArray(anyOf) ? anyOf.map(fullSchema) : undefined,
  };
}

function fullEvent(event: Event): unknown {
  switch (event.event) {
    case "model": {
      const tools = event.tools.map((tool) => ({
        ...tool,
        parameters: { properties: {}, required: [], ...(fullSchema({ properties: {}, ...tool.parameters }) as object) },
      }));
      return { ...event, input: event.input.map(fullMessage), tools, output: fullOutput(event.output) };
    }
    case "tool":
      return Array.isArray(event.result) ? { ...event, result: fullContent(event.result) } : event;
    case "score":
      return { intermediate: false, ...event, score: fullScore(event.score) };
    case "sample_init": {
      const sample = event.sample as Pick<LoggedSample, "input">;
      return { ...event, sample: { ...sample, input: fullInput(sample.input) } };
    }
    default:
      return event;
  }
}

const LONGEST_INLINE = 100;
/** The fields in which every reader of Inspect's puts attachments back. */
const ATTACHED = ["content", "text", "reasoning", "image", "audio", "video", "document"];
const MESSAGE_PARTS = new Set(["input", "output", "choices", "message", ...ATTACHED]);

function withAttachments(value: unknown, attachments: Record<string, string>, field = ""): unknown {
  if (typeof value === "string") {
    if (!ATTACHED.includes(field) || value.length <= LONGEST_INLINE) return value;
    const key = sha256(value).slice(0, 32);
    attachments[key] = value;
    return `attachment://${key}`;
  }
  if (Array.isArray(value)) return value.map((item) => withAttachments(item, attachments));
  if (!isRecord(value)) return value;
  const changed = { ...value };
  for (const name in value) {
    if (MESSAGE_PARTS.has(name)) changed[name] = withAttachments(value[name], attachments, name);
  }
  return changed;
}

const fullScores = (scores: LoggedSample["scores"], change = (score: Score): Score => score): unknown =>
  scores && Object.fromEntries(Object.entries(scores).map(([name, score]) => [name, fullScore(change(score))]));

export function sampleRecord({ pool, ...sample }: LoggedSample): object {
  const attachments: Record<string, string> = {};
  return {
    ...sample,
    input: fullInput(sample.input),
    messages: sample.messages.map(fullMessage),
    output: fullOutput(sample.output),
    scores: fullScores(sample.scores),
    working_time: sample.total_time,
    role_usage: {},
    events: sample.events.map((event) =>
      event.event === "model" ? withAttachments(fullEvent(event), attachments) : fullEvent(event),
    ),
    events_data: { messages: withAttachments(pool.map(fullMessage), attachments), calls: [] },
    attachments,
  };
}

const LONGEST_SUMMARY_TEXT = 5120;
const LONGEST_SUMMARY_VALUE = 1024;

/** A sample without its content, as listings show it. */
export function summaryRecord(sample: LoggedSample): object {
  const { id, epoch, uuid, input, target, model_usage, started_at, completed_at, total_time } = sample;
  const text = (content: string | Content[]): string =>
    shorten(
      typeof content === "string"
        ? content
        : content.map((part) => (part.type === "text" ? part.text : `(${part.type})`)).join("\n"),
      LONGEST_SUMMARY_TEXT,
    );
  const small = (record: JsonObject = {}): JsonObject =>
    Object.fromEntries(
      Object.entries(record).flatMap(([key, value]): [string, JsonValue][] => {
        if (typeof value === "string") return [[key, shorten(value, LONGEST_SUMMARY_VALUE)]];
        return JSON.stringify(value).length > LONGEST_SUMMARY_VALUE ? [] : [[key, value]];
      }),
    );
  const brief = ({ value, answer, explanation, metadata }: Score): Score => ({
    value,
    answer: answer && shorten(answer, LONGEST_SUMMARY_VALUE),
    explanation: explanation && shorten(explanation, LONGEST_SUMMARY_VALUE),
    metadata: metadata && small(metadata),
  });
  return {
    ...{
      id,
      epoch,
      uuid,
      model_usage,
      started_at,
      completed_at,
      total_time,
      working_time: total_time,
      completed: true,
    },
    input:
      typeof input === "string" ? text(input) : input.map(({ role, content }) => ({ role, content: text(content) })),
    target: typeof target === "string" ? text(target) : target.map(text),
    metadata: small(sample.metadata),
    scores: fullScores(sample.scores, brief),
    error: sample.error?.message,
    limit: sample.limit?.type,
    retries: sample.error_retries?.length,
    message_count: sample.messages.length,
  };
}
