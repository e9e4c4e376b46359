import type { JsonObject, JsonValue } from "./json.js";
import type { ChatMessage, Content, ToolCall, ToolCallError } from "./message.js";
import type { ModelOutput } from "./model-output.js";
import type { Score } from "./score.js";
import type { ToolChoice, ToolInfo } from "./tool.js";

interface EventFields<Type extends string> {
  event: Type;
  /** Always present on the events of a loaded transcript. */
  uuid?: string;
  /** ISO 8601. */
  timestamp: string;
  working_start?: number;
  span_id?: string;
  metadata?: JsonObject;
  pending?: boolean;
}

export interface ModelEvent extends EventFields<"model"> {
  model: string;
  role?: string;
  /** "agent" for an agent's own turn; otherwise what made the call, such as "scorer". Older logs lack it. */
  origin?: string;
  input: ChatMessage[];
  tools: ToolInfo[];
  tool_choice: ToolChoice;
  config: JsonObject;
  output: ModelOutput;
  error?: string;
  cache?: "read" | "write";
  call?: { request: JsonObject; response?: JsonObject };
  completed?: string;
  working_time?: number;
}

export interface ToolEvent extends EventFields<"tool"> {
  type?: string;
  /** The id of the tool call. */
  id: string;
  function: string;
  arguments: JsonObject;
  result?: string | number | boolean | Content | Content[];
  error?: ToolCallError;
  /** Older logs nest a tool's own events here; newer ones use spans. */
  events?: Event[];
  agent?: string;
  agent_span_id?: string;
  /** The id of the tool message that carried the result. */
  message_id?: string;
  completed?: string;
  working_time?: number;
}

interface CompactionEvent extends EventFields<"compaction"> {
  type?: "summary" | "edit" | "trim";
  role?: string;
  tokens_before?: number;
  tokens_after?: number;
  source?: string;
}

interface ApprovalEvent extends EventFields<"approval"> {
  message: string;
  call: ToolCall;
  approver: string;
  decision: string;
  explanation?: string;
}

export interface SandboxEvent extends EventFields<"sandbox"> {
  action: "exec" | "read_file" | "write_file";
  cmd?: string;
  file?: string;
  input?: string;
  result?: number;
  output?: string;
  completed?: string;
}

interface InfoEvent extends EventFields<"info"> {
  source?: string;
  data: JsonValue;
}

interface LoggerEvent extends EventFields<"logger"> {
  message: { level: string; message: string; name?: string };
}

interface ErrorEvent extends EventFields<"error"> {
  error: { message: string; traceback?: string; traceback_ansi?: string };
}

interface SpanBeginEvent extends EventFields<"span_begin"> {
  id: string;
  parent_id?: string;
  type?: string;
  name: string;
}

interface SpanEndEvent extends EventFields<"span_end"> {
  id: string;
}

interface ScoreEvent extends EventFields<"score"> {
  score: Score;
  target?: string | string[];
  intermediate?: boolean;
  scorer?: string;
}

interface SampleLimitEvent extends EventFields<"sample_limit"> {
  type: string;
  message: string;
  limit?: number;
}

interface ChangeEvent<Type extends "state" | "store"> extends EventFields<Type> {
  /** JSON Patch operations. */
  changes: JsonObject[];
}

const OTHER_EVENT_TYPES = [
  "anchor",
  "branch",
  "checkpoint",
  "communication",
  "input",
  "interrupt",
  "review",
  "sample_init",
  "score_edit",
  "sentinel",
  "step",
  "subtask",
  "swarm",
] as const;

/** Events that Inquest passes through with the fields that their writer gave them. */
type OtherEvent = {
  [Type in (typeof OTHER_EVENT_TYPES)[number]]: EventFields<Type> & { [field: string]: unknown };
}[(typeof OTHER_EVENT_TYPES)[number]];

export type Event =
  | ModelEvent
  | ToolEvent
  | CompactionEvent
  | ApprovalEvent
  | SandboxEvent
  | InfoEvent
  | LoggerEvent
  | ErrorEvent
  | SpanBeginEvent
  | SpanEndEvent
  | ScoreEvent
  | SampleLimitEvent
  | ChangeEvent<"state">
  | ChangeEvent<"store">
  | OtherEvent;

export type EventType = Event["event"];

export const EVENT_TYPES: readonly EventType[] = [
  "model",
  "tool",
  "compaction",
  "approval",
  "sandbox",
  "info",
  "logger",
  "error",
  "span_begin",
  "span_end",
  "score",
  "sample_limit",
  "state",
  "store",
  ...OTHER_EVENT_TYPES,
];
