import type { Event } from "../../core/event.js";
import type { ChatMessage, Content } from "../../core/message.js";
import { viewOf } from "../render/event.js";

/** Keys and values apart, so that no quote or escape that JSON would add is searched. */
function collect(value: unknown, texts: string[]): void {
  if (value == null) return;
  if (typeof value !== "object") texts.push(String(value));
  else if (Array.isArray(value)) for (const item of value) collect(item, texts);
  else {
    for (const [key, item] of Object.entries(value)) {
      texts.push(key);
      collect(item, texts);
    }
  }
}

function writtenIn(part: Content): unknown {
  if (part.type === "text") return part.text;
  if (part.type === "reasoning") return (!part.redacted && part.reasoning) || part.summary;
  return part.type === "tool_use" ? [part.name, part.arguments, part.result, part.error] : undefined;
}

/** What was written in a message, without the labels that rendering adds. */
export function messageTexts(message: ChatMessage): string[] {
  const texts: string[] = [];
  collect(typeof message.content === "string" ? message.content : message.content.map(writtenIn), texts);
  if (message.role === "tool") collect(message.error?.message, texts);
  if (message.role === "assistant")
    collect(
      message.tool_calls?.map((call) => [call.function, call.arguments]),
      texts,
    );
  return texts;
}

export function eventTexts(event: Event): string[] {
  const texts: string[] = [];
  for (const [, value] of viewOf(event)?.fields ?? []) collect(value, texts);
  return texts;
}
