import type { Event } from "./event.js";
import { derivedId } from "./hash.js";
import { type ChatMessage, messageText } from "./message.js";

/** Derives ids as Scout does, except that a repeat gets its own id, so that a cite names exactly one item. */
function deriver(kind: string): (detail: string) => string {
  const counts = new Map<string, number>();
  return (detail) => {
    const first = derivedId(kind, detail);
    const seen = counts.get(first) ?? 0;
    counts.set(first, seen + 1);
    return seen === 0 ? first : derivedId(first, String(seen));
  };
}

/** Gives an id to each message that lacks one. Pass the whole conversation, so that no filter changes an id. */
export function withMessageIds<M extends ChatMessage>(messages: readonly M[]): M[] {
  const derive = deriver("message");
  return messages.map((message) => (message.id ? message : { ...message, id: derive(messageText(message)) }));
}

/** Gives a uuid to each event that lacks one. Repeats are counted per type, so that no filter changes a uuid. */
export function withEventIds<E extends Event>(events: readonly E[]): E[] {
  const derive = deriver("event");
  return events.map((event) => (event.uuid ? event : { ...event, uuid: derive(`${event.event} ${event.timestamp}`) }));
}
