import { type ChatMessage, messageText } from "../../core/message.js";

function callIds(message: ChatMessage): string {
  if (message.role === "tool") return message.tool_call_id ?? "";
  return (message.role === "assistant" && message.tool_calls?.map(({ id }) => id).join()) || "";
}

/** Reasoning and media are left out, because a harness strips them from a message that it sends again. */
export function contentKey(message: ChatMessage): string {
  return `${message.role}\0${callIds(message)}\0${messageText(message)}`;
}

/** Tells apart the messages that may follow a given one, even after compaction has blanked a tool's call or result. */
export function slotKey(message: ChatMessage): string {
  const ids = callIds(message);
  return ids ? `${message.role}\0${ids}` : contentKey(message);
}

/** Whether the content keys are equal, without building them. */
export function sameContent(a: ChatMessage, b: ChatMessage): boolean {
  return a.role === b.role && messageText(a) === messageText(b) && callIds(a) === callIds(b);
}
