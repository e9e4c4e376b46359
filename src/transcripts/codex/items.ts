import { definedOnly, isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import type { ChatMessage, ChatMessageAssistant, Content } from "../../core/message.js";
import { pastLimit } from "../../storage/text-limits.js";
import { asObject, asObjects, asText } from "../loose-fields.js";
import { contentParts, simplified } from "../vendor-content.js";
import { toolCall, vendorMessages } from "../vendor-message.js";

function joined(parts: JsonValue | undefined): string {
  return asObjects(parts)
    .map((part) => asText(part.text) ?? "")
    .join("\n");
}

function reasoning(item: JsonObject): Content {
  const text = joined(item.content);
  const summary = definedOnly({ summary: joined(item.summary) || undefined });
  // The encrypted text is left out: nobody can read it, and a search would match inside it by chance.
  return { type: "reasoning", reasoning: text, ...summary, ...(text === "" && { redacted: true }) };
}

function called(item: JsonObject, name: string, given: JsonValue | undefined): ChatMessageAssistant {
  const id = asText(item.call_id) ?? asText(item.id) ?? "";
  return { role: "assistant", content: "", tool_calls: [toolCall(id, name, given)] };
}

function hosted(item: JsonObject, tool_type: string, name: string, given: JsonValue | undefined): Content {
  const id = asText(item.id) ?? "";
  return { type: "tool_use", tool_type, id, name, arguments: JSON.stringify(given ?? {}), result: "" };
}

/** Shell output can be wrapped in JSON text, with its exit code beside it. */
function unwrapped(output: JsonValue | undefined): { content?: JsonValue; metadata?: JsonObject } {
  if (isRecord(output) && "content" in output) return { content: output.content };
  if (typeof output !== "string" || !output.startsWith('{"output":') || pastLimit(output)) return { content: output };
  try {
    const { output: content, metadata } = asObject(JSON.parse(output));
    return isRecord(metadata) ? { content, metadata } : { content: output };
  } catch {
    return { content: output };
  }
}

/** The messages in a Responses API item. Those of the assistant are pieces of a reply, to be joined. */
export function itemMessages(item: JsonObject): ChatMessage[] {
  const type = asText(item.type) ?? "";
  const name = asText(item.name) ?? type.replace(/_call$/, "");
  switch (type) {
    case "message":
    case "agent_message":
      return vendorMessages(item);
    case "reasoning":
      return [{ role: "assistant", content: [reasoning(item)] }];
    case "custom_tool_call":
      return [called(item, name, { input: item.input ?? "" })];
    case "web_search_call":
      return [{ role: "assistant", content: [hosted(item, "web_search", name, item.action)] }];
    case "image_generation_call":
      return [called(item, name, { prompt: item.revised_prompt ?? "" })];
  }
  if (type.endsWith("_call")) return [called(item, name, item.arguments ?? item.action)];
  if (!type.endsWith("_output")) return [];
  const { content, metadata } = unwrapped(item.output ?? item.tools ?? item.result);
  const fields = definedOnly({ tool_call_id: asText(item.call_id), metadata });
  return [{ role: "tool", content: simplified(contentParts(content)), ...fields }];
}
