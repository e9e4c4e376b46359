import type { Event, ToolEvent } from "../../core/event.js";
import { isRecord } from "../../core/json.js";
import type { Content } from "../../core/message.js";
import { plainText } from "./message.js";

/** An event's content by field, apart from the words that label it. A field may hold any JSON. */
export interface EventView {
  title: string;
  fields: [label: string, value: unknown][];
}

/** A tool's result as message content. */
function resultContent({ result = "" }: ToolEvent): string | Content[] {
  if (Array.isArray(result)) return result;
  return isRecord(result) ? [result as Content] : String(result);
}

function fieldsOf(event: Event): Record<string, unknown> | undefined {
  switch (event.event) {
    case "model":
      return { Reply: event.output?.completion, Error: event.error };
    case "tool": {
      const content = resultContent(event);
      const texts =
        typeof content === "string" ? [content] : content.map((part) => (part.type === "text" ? part.text : ""));
      return {
        Tool: event.function,
        Arguments: event.arguments,
        Result: texts.join("\n"),
        Error: event.error?.message,
      };
    }
    case "error":
      return { Message: event.error.message };
    case "info":
      return { Source: event.source, Data: event.data };
    case "logger":
      return { Message: event.message.message };
    case "approval": {
      const { message, call, explanation } = event;
      return { Message: message, Tool: call.function, Arguments: call.arguments, Explanation: explanation };
    }
    case "sandbox":
      return { Command: event.cmd, File: event.file, Input: event.input, Output: event.output };
    case "sample_limit":
      return { Message: event.message };
    case "sentinel":
    case "review":
      return { Message: event.message, Explanation: event.explanation, Error: event.error };
    case "input":
      return { Input: event.input };
    default:
      return undefined;
  }
}

/** Undefined for events that only give a transcript its structure. */
export function viewOf(event: Event): EventView | undefined {
  const fields = fieldsOf(event);
  if (!fields) return undefined;
  const detail = event.event === "approval" ? event.decision : event.event === "logger" && event.message.level;
  return {
    title: `${event.event.toUpperCase()} EVENT${detail ? ` (${detail})` : ""}`,
    fields: Object.entries(fields).filter(([, value]) => value != null && value !== ""),
  };
}

export function renderView({ title, fields }: EventView): string {
  return `${title}:\n${fields.map(([label, value]) => `${label}: ${plainText(value)}\n`).join("")}`;
}
