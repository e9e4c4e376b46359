import { InputError } from "./errors.js";
import { EVENT_TYPES, type EventType } from "./event.js";
import { MESSAGE_TYPES, type MessageType } from "./message.js";
import { suggest } from "./suggest.js";

export type Filter<Type extends string> = "all" | readonly Type[];

/** What to load of a transcript. A part that is left out is not loaded. */
export interface TranscriptContent {
  messages?: Filter<MessageType>;
  events?: Filter<EventType>;
  /** The events to arrange into a timeline; `true` is those that show what agents did. */
  timeline?: true | Filter<EventType>;
}

const SPAN_EVENTS: readonly EventType[] = ["span_begin", "span_end", "step"];
const AGENT_EVENTS: readonly EventType[] = [
  "model",
  "tool",
  "approval",
  "sentinel",
  "compaction",
  "branch",
  "error",
  "info",
];

export function passes<Type extends string>(filter: Filter<Type> | undefined, type: Type): boolean {
  return filter === "all" || (filter?.includes(type) ?? false);
}

function union<Type extends string>(a?: Filter<Type>, b?: Filter<Type>): Filter<Type> | undefined {
  if (!a || !b) return a ?? b;
  return a === "all" || b === "all" ? "all" : [...new Set([...a, ...b])];
}

/** The events that a timeline shows, with those that give it its shape. */
export function timelineEvents({ timeline }: TranscriptContent): Filter<EventType> | undefined {
  return timeline && union(timeline === true ? AGENT_EVENTS : timeline, SPAN_EVENTS);
}

/** The least content that serves every one of `contents`. */
export function mergeContent(contents: readonly TranscriptContent[]): TranscriptContent {
  return contents.reduce<TranscriptContent>(
    (merged, next) => ({
      messages: union(merged.messages, next.messages),
      events: union(merged.events, next.events),
      timeline: union(timelineEvents(merged), timelineEvents(next)),
    }),
    {},
  );
}

export function checkContent(owner: string, content: TranscriptContent): void {
  const parts: [string, unknown, readonly string[]][] = [
    ["messages", content.messages, MESSAGE_TYPES],
    ["events", content.events, EVENT_TYPES],
    ["timeline", content.timeline === true ? "all" : content.timeline, EVENT_TYPES],
  ];
  for (const [name, filter, known] of parts) {
    if (filter === undefined || filter === "all") continue;
    if (!Array.isArray(filter) || filter.length === 0) {
      throw new InputError(`${owner}: "${name}" must be "all" or a non-empty list, such as ["${known[1]}"].`);
    }
    const unknown = filter.find((type) => !known.includes(type));
    if (unknown !== undefined) {
      throw new InputError(`${owner}: unknown type "${unknown}" in "${name}". ${suggest(String(unknown), known)}`);
    }
  }
}
