import type { JsonObject } from "../../core/json.js";
import type { ChatMessage, Content } from "../../core/message.js";

export interface MessageFormatOptions {
  /** Defaults to true. */
  excludeSystem?: boolean;
  excludeReasoning?: boolean;
  /** Leaves out tool calls and their results. */
  excludeToolUsage?: boolean;
}

/** A string as it is, and anything else as JSON. */
export function plainText(value: unknown): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "");
}

function argumentLines(args: JsonObject): string {
  return Object.entries(args)
    .map(([name, value]) => `${name}: ${plainText(value)}`)
    .join("\n");
}

function renderPart(part: Content, options: MessageFormatOptions): string | undefined {
  switch (part.type) {
    case "text":
      return part.text;
    case "reasoning": {
      if (options.excludeReasoning) return undefined;
      if (part.reasoning && !part.redacted) return `\n<thinking>${part.reasoning}</thinking>`;
      if (part.summary) return `\n<thinking_summary>${part.summary}</thinking_summary>`;
      return part.redacted ? "\n<thinking_redacted/>" : undefined;
    }
    case "tool_use":
      if (options.excludeToolUsage) return undefined;
      return `\nTool Use: ${part.name}(${part.arguments}) -> ${part.result} ${part.error ?? ""}`;
    default:
      return `<${part.type} />`;
  }
}

function renderContent(content: string | readonly Content[], options: MessageFormatOptions = {}): string {
  if (typeof content === "string") return content;
  return content.flatMap((part) => renderPart(part, options) ?? []).join("\n");
}

/** The role, or the label that the message's metadata gives in its place. */
export function speakerOf({ role, metadata }: ChatMessage): string {
  const label = metadata?.role_label;
  return typeof label === "string" && label ? label.toUpperCase() : role;
}

/** A message in Scout's layout, so that prompts tuned there carry over. Undefined when the options leave it out. */
export function renderMessage(message: ChatMessage, options: MessageFormatOptions = {}): string | undefined {
  const { excludeSystem = true, excludeToolUsage } = options;
  if (message.role === "system" ? excludeSystem : message.role === "tool" && excludeToolUsage) return undefined;
  const text = `${speakerOf(message).toUpperCase()}:\n${renderContent(message.content, options)}\n`;
  if (message.role === "tool" && message.error) {
    return `${text}\nError in tool call '${message.function ?? "unknown"}':\n${message.error.message}\n\n`;
  }
  if (message.role !== "assistant") return text;
  const calls = (excludeToolUsage ? [] : (message.tool_calls ?? [])).map(
    (call) => `\nTool Call: ${call.function}\nArguments:\n${argumentLines(call.arguments)}\n`,
  );
  const whole = text + calls.join("");
  return message.metadata?.prefill ? `<prefill>\n${whole}</prefill>` : whole;
}
