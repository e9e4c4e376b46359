import { type ChatMessage, MESSAGE_TYPES } from "../../core/message.js";
import { checkScalar, dropNulls, type Fields, listAt, recordAt, textAt, wrongShape } from "./shape.js";

const ROLES = new Set<unknown>(MESSAGE_TYPES);

/** The fields that must hold text, by the type of a part. Parts of other types pass as they are. */
const PART_TEXT = new Map([
  ["text", ["text"]],
  ["reasoning", ["reasoning"]],
  ["tool_use", ["name", "arguments", "result"]],
]);

export function checkPart(place: string, value: unknown): void {
  const part = dropNulls(recordAt(place, value));
  for (const name of PART_TEXT.get(textAt(place, part, "type")) ?? []) textAt(place, part, name);
}

export function checkToolCall(place: string, value: unknown): void {
  const call = dropNulls(recordAt(place, value));
  textAt(place, call, "function");
  checkScalar(place, call, "id");
  recordAt(`${place}.arguments`, call.arguments);
}

/** Older logs give an error as bare text. */
export function checkToolError(place: string, owner: Fields): void {
  if (owner.tool_error) owner.error = owner.tool_error;
  if ("tool_error" in owner) delete owner.tool_error;
  if (typeof owner.error === "string") owner.error = { type: "unknown", message: owner.error };
  if (owner.error !== undefined) textAt(`${place}.error`, recordAt(`${place}.error`, owner.error), "message");
}

/** Checks a message and brings it up to date, in place. */
export function checkedMessage(place: string, value: unknown): ChatMessage {
  const message = dropNulls(recordAt(place, value));
  const { role, content } = message;
  if (!ROLES.has(role)) throw wrongShape(`${place}.role`, `one of ${MESSAGE_TYPES.join(", ")}`, role);
  if (Array.isArray(content)) {
    for (const [index, part] of content.entries()) checkPart(`${place}.content[${index}]`, part);
  } else if (typeof content !== "string") {
    throw wrongShape(`${place}.content`, "text or a list of parts", content);
  }
  if (message.tool_calls !== undefined) {
    for (const [index, call] of listAt(`${place}.tool_calls`, message.tool_calls).entries()) {
      checkToolCall(`${place}.tool_calls[${index}]`, call);
    }
  }
  if (role === "tool") {
    checkScalar(place, message, "tool_call_id");
    checkToolError(place, message);
  }
  return value as ChatMessage;
}

export function checkedMessages(place: string, value: unknown): ChatMessage[] {
  return listAt(place, value).map((message, index) => checkedMessage(`${place}[${index}]`, message));
}
