import { derivedId } from "../../core/hash.js";
import { definedOnly, isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import type { MessageTurn } from "../conversation.js";
import { asObject, asText, asTime } from "../loose-fields.js";
import { isVendorMessage, vendorMessages } from "../vendor-message.js";
import { messagesOf } from "./shape.js";

/** Anthropic keeps the system prompt beside the messages. */
export function listedMessages(conversation: JsonValue): JsonValue[] {
  const { system } = asObject(conversation);
  return [...(system ? [{ role: "system", content: system }] : []), ...(messagesOf(conversation) ?? [])];
}

export function messageTurns(raw: JsonValue): MessageTurn[] {
  if (!isVendorMessage(raw)) return [];
  const messages = vendorMessages(raw);
  const metadata = isRecord(raw.metadata) ? (raw.metadata as JsonObject) : undefined;
  Object.assign(messages.at(-1) ?? {}, definedOnly({ id: asText(raw.id), source: sourceOf(raw), metadata }));
  return messages.map((message) => ({ kind: "message", message, timestamp: asTime(raw.timestamp) }));
}

/** Inspect allows only these. */
function sourceOf({ source }: JsonObject): string | undefined {
  return source === "input" || source === "generate" || source === "operator" ? source : undefined;
}

/** Messages keep their own ids. One with none, or with a repeat, gets an id from its place in the transcript. */
export function giveIds(turns: readonly MessageTurn[], transcriptId: string): void {
  const taken = new Set<string>();
  for (const [index, { message }] of turns.entries()) {
    if (!message.id || taken.has(message.id)) message.id = derivedId(transcriptId, String(index));
    taken.add(message.id);
  }
}
