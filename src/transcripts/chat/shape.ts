import { isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import { isVendorMessage } from "../vendor-message.js";

/** A conversation is a list of messages, or an object that holds one. */
export function messagesOf(value: unknown): JsonValue[] | undefined {
  const messages = isRecord(value) ? value.messages : value;
  return Array.isArray(messages) ? messages : undefined;
}

export function isConversation(value: unknown): boolean {
  return messagesOf(value)?.some(isVendorMessage) ?? false;
}

/** What a chat file, or a line of one, can hold. */
export function isChat(value: unknown): boolean {
  return isVendorMessage(value) || isConversation(value) || (Array.isArray(value) && value.some(isConversation));
}

/** In a file of bare messages, the conversation that a message says it belongs to. */
export function threadOf(message: JsonObject): JsonValue | undefined {
  return message.transcript_id ?? message.conversation_id ?? message.session_id ?? undefined;
}
