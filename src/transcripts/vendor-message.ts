import { definedOnly, isRecord, type JsonObject, type JsonValue } from "../core/json.js";
import {
  type ChatMessage,
  type ChatMessageAssistant,
  type ChatMessageTool,
  type Content,
  type ContentToolUse,
  messageText,
  type ToolCall,
} from "../core/message.js";
import { pastLimit } from "../storage/text-limits.js";
import { asObject, asObjects, asText } from "./loose-fields.js";
import { contentPart, contentParts, isInspectPart, simplified } from "./vendor-content.js";

/** Arguments that are not a JSON object are kept as `input`, so that their text can still be found. */
export function toolCall(id: string, name: string, given: JsonValue | undefined): ToolCall {
  const call = (args: JsonObject): ToolCall => ({ id, function: name, type: "function", arguments: args });
  if (given == null || given === "") return call({});
  try {
    const value: unknown = typeof given === "string" && !pastLimit(given) ? JSON.parse(given) : given;
    if (isRecord(value)) return call(asObject(value));
  } catch {
    // Reported below, like JSON that is not an object.
  }
  return { ...call({ input: given }), parse_error: "The arguments are not a JSON object." };
}

function listedCall(call: JsonObject): ToolCall {
  const id = asText(call.id) ?? "";
  if (isRecord(call.custom)) return toolCall(id, asText(call.custom.name) ?? "", { input: call.custom.input ?? "" });
  const named = isRecord(call.function) ? call.function : call;
  const name = asText(call.function) ?? asText(named.name) ?? "";
  return {
    ...toolCall(id, name, named.arguments ?? named.args),
    ...definedOnly({ parse_error: asText(call.parse_error) }),
  };
}

function serverToolUse(block: JsonObject): ContentToolUse {
  const name = asText(block.name) ?? "";
  const builtIn = name.startsWith("web_") ? "web_search" : "code_execution";
  return {
    type: "tool_use",
    tool_type: block.type === "mcp_tool_use" ? "mcp_call" : builtIn,
    id: asText(block.id) ?? "",
    name,
    arguments: JSON.stringify(block.input ?? {}),
    result: "",
  };
}

const blocksOf = (content: JsonValue | undefined): JsonValue[] =>
  Array.isArray(content) ? content : content == null || content === "" ? [] : [content];

export function assistantMessage(raw: JsonObject): ChatMessageAssistant {
  const reasoning = asText(raw.reasoning_content) ?? asText(raw.reasoning);
  const parts: Content[] = reasoning ? [{ type: "reasoning", reasoning }] : [];
  const calls: ToolCall[] = [];
  for (const item of blocksOf(raw.content)) {
    const block = asObject(item);
    const use = block.tool_use_id && parts.find((part) => part.type === "tool_use" && part.id === block.tool_use_id);
    if (use && use.type === "tool_use") use.result = asText(block.content) ?? JSON.stringify(block.content ?? null);
    else if (block.type === "server_tool_use" || block.type === "mcp_tool_use") parts.push(serverToolUse(block));
    else if (block.type !== "tool_use" || isInspectPart(item)) parts.push(contentPart(item));
    else calls.push(toolCall(asText(block.id) ?? "", asText(block.name) ?? "", block.input));
  }
  const refusal = asText(raw.refusal);
  if (refusal) parts.push({ type: "text", text: refusal, refusal: true });
  for (const call of asObjects([raw.tool_calls, raw.function_call].flat())) calls.push(listedCall(call));
  return {
    role: "assistant",
    content: simplified(parts),
    ...definedOnly({ tool_calls: calls.length > 0 ? calls : undefined, model: asText(raw.model) }),
  };
}

function toolMessage(raw: JsonObject): ChatMessageTool {
  const parts = contentParts(raw.content);
  const message: ChatMessageTool = {
    role: "tool",
    content: simplified(parts),
    ...definedOnly({
      tool_call_id: asText(raw.tool_call_id) ?? asText(raw.tool_use_id),
      function: asText(raw.function) ?? asText(raw.name),
    }),
  };
  if (raw.is_error === true) {
    // As in Inspect, the text is the error's and not also the content's, so that it is counted once.
    const content = simplified(parts.filter((part) => part.type !== "text"));
    return { ...message, content, error: { type: "unknown", message: messageText(message) } };
  }
  const error = asText(asObject(raw.error).message) ?? asText(raw.error);
  if (error) message.error = { type: asText(asObject(raw.error).type) ?? "unknown", message: error };
  return message;
}

/** Anthropic sends tool results inside a user message; here each is a message of its own. */
export function userMessages(content: JsonValue | undefined): ChatMessage[] {
  const blocks = blocksOf(content);
  const results = asObjects(blocks).filter((block) => block.type === "tool_result");
  const rest = blocks.filter((block) => asObject(block).type !== "tool_result");
  const user: ChatMessage = { role: "user", content: simplified(rest.map(contentPart)) };
  return [...results.map(toolMessage), ...(rest.length > 0 || results.length === 0 ? [user] : [])];
}

const ROLES = new Map<unknown, ChatMessage["role"]>([
  ["system", "system"],
  ["developer", "system"],
  ["user", "user"],
  ["human", "user"],
  ["assistant", "assistant"],
  ["tool", "tool"],
  ["function", "tool"],
]);

export function roleOf({ role }: { role?: unknown }): ChatMessage["role"] | undefined {
  return ROLES.get(role) ?? ROLES.get(asText(role)?.trim().toLowerCase());
}

export function isVendorMessage(value: unknown): value is JsonObject {
  return (
    isRecord(value) &&
    roleOf(value) !== undefined &&
    ["content", "tool_calls", "function_call", "refusal"].some((field) => field in value)
  );
}

/** A message in OpenAI's, Anthropic's or Inspect's shape, as Inspect's messages. They have no ids yet. */
export function vendorMessages(raw: JsonObject): ChatMessage[] {
  switch (roleOf(raw)) {
    case "assistant":
      return [assistantMessage(raw)];
    case "tool":
      return [toolMessage(raw)];
    case "system":
      return [{ role: "system", content: simplified(contentParts(raw.content)) }];
    default:
      return userMessages(raw.content);
  }
}
