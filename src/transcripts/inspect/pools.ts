import type { ChatMessage } from "../../core/message.js";
import type { JsonFields } from "../../storage/json-fields.js";
import type { Resolve } from "./attachments.js";
import { checkedMessages } from "./messages.js";
import { listAt } from "./shape.js";

/** Model events repeat the conversation so far, so a log keeps each message once and refers to ranges of them. */
export interface Pools {
  messages(place: string, ranges: unknown): ChatMessage[];
  /** Messages as they were sent to the provider. */
  calls(place: string, ranges: unknown): unknown[];
}

function pool<T>(load: () => T[]): (place: string, ranges: unknown) => T[] {
  let loaded: T[] | undefined;
  return (place, ranges) => {
    loaded ??= load();
    const items: T[] = [];
    for (const range of listAt(place, ranges)) {
      const [start, end] = Array.isArray(range) ? range : [];
      if (!Number.isInteger(start) || !Number.isInteger(end) || start < 0 || start > end || end > loaded.length) {
        throw new Error(`${place} refers to ${JSON.stringify(range)} in a pool of ${loaded.length}`);
      }
      for (const item of loaded.slice(start, end)) items.push(item);
    }
    return items;
  };
}

/** Each pool is parsed when it is first used. */
export function samplePools(sample: JsonFields, resolve: Resolve): Pools {
  const stored = (name: string, olderName: string) =>
    resolve(sample.object("events_data")?.get(name) ?? sample.get(olderName));
  return {
    messages: pool(() => checkedMessages("events_data.messages", stored("messages", "message_pool"))),
    calls: pool(() => listAt("events_data.calls", stored("calls", "call_pool"))),
  };
}
