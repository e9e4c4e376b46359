import { messageOf } from "../../core/errors.js";
import { withMessageIds } from "../../core/ids.js";
import { isRecord } from "../../core/json.js";
import { MESSAGE_TYPES } from "../../core/message.js";
import type { TaskState } from "../state.js";
import type { Solved } from "./records.js";

export type FinalState = Pick<Solved, "messages" | "output" | "metadata" | "store">;

function isMessage(message: unknown): boolean {
  if (!isRecord(message) || !MESSAGE_TYPES.some((role) => role === message.role)) return false;
  return typeof message.content === "string" || (Array.isArray(message.content) && message.content.every(isRecord));
}

/** A copy of what a solver left, as a log can hold it. An output may be given as `{ completion }` alone. */
export function finalState({ model, messages, output, metadata, store }: TaskState): FinalState {
  if (!Array.isArray(messages) || !messages.every(isMessage)) {
    throw new TypeError("state.messages must be a list of { role, content }.");
  }
  const { completion, choices = [] } = isRecord(output) ? output : { completion: undefined };
  if (typeof completion !== "string" || !Array.isArray(choices) || !choices.every((each) => isMessage(each?.message))) {
    throw new TypeError("state.output must be what a model gave, or { completion: TEXT }.");
  }
  if (!isRecord(metadata) || !isRecord(store)) throw new TypeError("state.metadata and state.store must be objects.");
  const whole = { ...output, model: output.model ?? model, choices };
  try {
    return JSON.parse(JSON.stringify({ messages: withMessageIds(messages), output: whole, metadata, store }));
  } catch (error) {
    throw new TypeError(`state.metadata and state.store must hold JSON: ${messageOf(error)}`);
  }
}
