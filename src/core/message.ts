import type { JsonObject, JsonValue } from "./json.js";

export interface ContentText {
  type: "text";
  text: string;
  refusal?: boolean;
  /** Asks the provider to cache the prompt up to and including this part, where it has such breakpoints. */
  cache_breakpoint?: boolean;
  /** What the provider needs to see again on a later turn. */
  internal?: JsonValue;
}

export interface ContentReasoning {
  type: "reasoning";
  /** Opaque when `redacted`. */
  reasoning: string;
  summary?: string;
  signature?: string;
  redacted?: boolean;
  /** What the provider needs to see again on a later turn. */
  internal?: JsonValue;
}

/** A tool that the provider ran on its own side, such as web search. */
export interface ContentToolUse {
  type: "tool_use";
  tool_type: string;
  id: string;
  name: string;
  context?: string;
  arguments: string;
  result: string;
  error?: string;
}

export type Content =
  | ContentText
  | ContentReasoning
  | ContentToolUse
  | { type: "image"; image: string; detail?: string }
  | { type: "audio"; audio: string; format: string }
  | { type: "video"; video: string; format: string }
  | { type: "document"; document: string; filename?: string; mime_type?: string }
  | { type: "data"; data: JsonObject };

export interface ToolCall {
  id: string;
  function: string;
  arguments: JsonObject;
  /** Set when the model's arguments were not a JSON object. */
  parse_error?: string;
  type?: string;
}

export interface ToolCallError {
  type: string;
  message: string;
}

interface MessageFields {
  /** Always present on the messages of a loaded transcript. */
  id?: string;
  content: string | Content[];
  source?: string;
  metadata?: JsonObject;
}

interface ChatMessageSystem extends MessageFields {
  role: "system";
}

export interface ChatMessageUser extends MessageFields {
  role: "user";
}

export interface ChatMessageAssistant extends MessageFields {
  role: "assistant";
  tool_calls?: ToolCall[];
  model?: string;
}

export interface ChatMessageTool extends MessageFields {
  role: "tool";
  tool_call_id?: string;
  function?: string;
  error?: ToolCallError;
}

export type ChatMessage = ChatMessageSystem | ChatMessageUser | ChatMessageAssistant | ChatMessageTool;

export const MESSAGE_TYPES = ["system", "user", "assistant", "tool"] as const;
export type MessageType = (typeof MESSAGE_TYPES)[number];

/** The text parts of a message, without reasoning, media or tool calls. */
export function messageText({ content }: Pick<ChatMessage, "content">): string {
  if (typeof content === "string") return content;
  return content.flatMap((part) => (part.type === "text" ? [part.text] : [])).join("\n");
}
