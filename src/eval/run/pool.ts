import type { Event } from "../../core/event.js";
import { randomId } from "../../core/hash.js";
import type { ChatMessage } from "../../core/message.js";

type Range = [start: number, end: number];

/** Ends the spans that were still open when a sample was cut short. */
function closing(events: readonly Event[]): Event[] {
  const open = new Set<string>();
  for (const event of events) {
    if (event.event === "span_begin") open.add(event.id);
    if (event.event === "span_end") open.delete(event.id);
  }
  if (open.size === 0) return [];
  const { working_start } = events.at(-1) ?? {};
  const timestamp = new Date().toISOString();
  return [...open]
    .reverse()
    .map((id) => ({ event: "span_end", uuid: randomId(), id, span_id: id, timestamp, working_start }));
}

/** Keeps each message of the model events once, so that a sample grows in step with its conversation. */
export function pooled(events: readonly Event[]): { events: Event[]; pool: ChatMessage[] } {
  const places = new Map<ChatMessage, number>();
  const rangesOf = (messages: readonly ChatMessage[]): Range[] => {
    const ranges: Range[] = [];
    for (const message of messages) {
      const place = places.get(message) ?? places.size;
      places.set(message, place);
      const last = ranges.at(-1);
      if (last?.[1] === place) last[1]++;
      else ranges.push([place, place + 1]);
    }
    return ranges;
  };
  const condensed = [...events, ...closing(events)].map((event) =>
    event.event === "model" ? { ...event, input: [], input_refs: rangesOf(event.input) } : { ...event },
  );
  return { events: condensed, pool: [...places.keys()] };
}

export function unpooled({ events, pool }: ReturnType<typeof pooled>): Event[] {
  return events.map((event) => {
    if (event.event !== "model") return event;
    const { input_refs = [], ...rest } = event as typeof event & { input_refs?: Range[] };
    return { ...rest, input: input_refs.flatMap(([start, end]) => pool.slice(start, end)) };
  });
}
