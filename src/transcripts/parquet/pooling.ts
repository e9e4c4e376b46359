import type { Event, ModelEvent } from "../../core/event.js";
import { sha256 } from "../../core/hash.js";

const CALL_KEYS = ["messages", "contents", "input", "inputs"];

class Pool {
  readonly items: unknown[] = [];
  readonly #byIdentity = new Map<unknown, number>();
  readonly #byContent = new Map<string, number>();

  #place(item: unknown): number {
    let index = this.#byIdentity.get(item);
    if (index !== undefined) return index;
    const key = sha256(JSON.stringify(item));
    index = this.#byContent.get(key) ?? this.items.push(item) - 1;
    this.#byContent.set(key, index);
    this.#byIdentity.set(item, index);
    return index;
  }

  /** Half-open ranges of the pool that spell out `items`. */
  ranges(items: readonly unknown[]): [number, number][] {
    const ranges: [number, number][] = [];
    for (const item of items) {
      const index = this.#place(item);
      const last = ranges.at(-1);
      if (last?.[1] === index) last[1]++;
      else ranges.push([index, index + 1]);
    }
    return ranges;
  }
}

function pooledCall(call: NonNullable<ModelEvent["call"]>, pool: Pool): object {
  const call_key = CALL_KEYS.find((key) => key in (call.request ?? {}));
  if (!call_key) return call;
  const { [call_key]: items, ...request } = call.request;
  return Array.isArray(items) && items.length > 0
    ? { ...call, request, call_refs: pool.ranges(items), call_key }
    : call;
}

/** Every model call repeats the conversation so far. Inspect's pools store each message once. */
export function poolEvents(events: readonly Event[]): { events: object[]; events_data: object } {
  const [messages, calls] = [new Pool(), new Pool()];
  const pooled = events.map((event) => {
    if (event.event !== "model") return event;
    const input = event.input.length > 0 && { input: [], input_refs: messages.ranges(event.input) };
    return { ...event, ...input, ...(event.call && { call: pooledCall(event.call, calls) }) };
  });
  return { events: pooled, events_data: { messages: messages.items, calls: calls.items } };
}
