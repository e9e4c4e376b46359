import type { Event } from "./event.js";
import type { JsonObject, JsonValue } from "./json.js";
import type { ChatMessage } from "./message.js";
import type { Timeline } from "./timeline.js";

/** What is known of a transcript without reading its content. The field names are Scout's. */
export interface TranscriptInfo {
  transcript_id: string;
  source_type?: string;
  source_id?: string;
  source_uri?: string;
  date?: string;
  task_set?: string;
  task_id?: string;
  task_repeat?: number;
  agent?: string;
  agent_args?: JsonObject;
  model?: string;
  model_options?: JsonObject;
  score?: JsonValue;
  score_explanation?: string;
  success?: boolean;
  message_count?: number;
  total_time?: number;
  total_tokens?: number;
  error?: string;
  limit?: string;
  metadata: JsonObject;
}

export interface Transcript<M extends ChatMessage = ChatMessage, E extends Event = Event> extends TranscriptInfo {
  messages: M[];
  events: E[];
  timelines: Timeline[];
}

export type InfoField = Exclude<keyof TranscriptInfo, "metadata">;

/** How each field is stored in a table. A "json" field is JSON text, except that a string stays as it is. */
export const INFO_FIELDS = {
  transcript_id: "text",
  source_type: "text",
  source_id: "text",
  source_uri: "text",
  date: "text",
  task_set: "text",
  task_id: "text",
  task_repeat: "integer",
  agent: "text",
  agent_args: "json",
  model: "text",
  model_options: "json",
  score: "json",
  score_explanation: "text",
  success: "boolean",
  message_count: "integer",
  total_time: "number",
  total_tokens: "integer",
  error: "text",
  limit: "text",
} as const satisfies Record<InfoField, string>;
