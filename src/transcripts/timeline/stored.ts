import { InputError } from "../../core/errors.js";
import type { Event } from "../../core/event.js";
import { definedOnly, isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import type { Timeline, TimelineSpan } from "../../core/timeline.js";
import { nestedEvents } from "./tree.js";

type EventsByUuid = ReadonlyMap<string | undefined, Event>;

function malformed(place: string, expected: string): InputError {
  return new InputError(`The stored ${place} is not ${expected}. Write the transcript again, or remove its timelines.`);
}

function listAt(value: unknown, place: string): unknown[] {
  if (value != null && !Array.isArray(value)) throw malformed(place, "a list");
  return value ?? [];
}

function readItem(item: unknown, place: string, events: EventsByUuid): TimelineSpan["content"] {
  if (isRecord(item) && item.type === "span") return [readSpan(item, place, events)];
  if (!isRecord(item) || typeof item.event !== "string") throw malformed(place, "a span or the uuid of an event");
  const event = events.get(item.event);
  return event ? [{ type: "event", event }] : [];
}

function readSpan(span: unknown, place: string, events: EventsByUuid): TimelineSpan {
  if (!isRecord(span) || typeof span.id !== "string" || typeof span.name !== "string") {
    throw malformed(place, "a span with an id and a name");
  }
  return {
    // Fields that only a viewer uses pass through, so that a copy of the transcript keeps them.
    ...definedOnly(span),
    type: "span",
    id: span.id,
    name: span.name.toLowerCase(),
    utility: span.utility === true,
    content: listAt(span.content, `${place}.content`).flatMap((item, index) =>
      readItem(item, `${place}.content[${index}]`, events),
    ),
    branches: listAt(span.branches, `${place}.branches`).map((branch, index) =>
      readSpan(branch, `${place}.branches[${index}]`, events),
    ),
  };
}

const withNested = (event: Event): Event[] => [event, ...nestedEvents(event).flatMap(withNested)];

/** The timelines that a log stores, which name their events by uuid. Those not among `events` are left out. */
export function storedTimelines(stored: readonly JsonValue[], events: readonly Event[]): Timeline[] {
  if (stored.length === 0) return [];
  const byUuid = new Map(events.flatMap(withNested).map((event) => [event.uuid, event]));
  return stored.map((timeline, index) => {
    const place = `timelines[${index}]`;
    if (!isRecord(timeline) || typeof timeline.name !== "string") throw malformed(place, "a timeline with a name");
    const description = typeof timeline.description === "string" ? timeline.description : "";
    return { name: timeline.name, description, root: readSpan(timeline.root, `${place}.root`, byUuid) };
  });
}

function spanToStore({ content, branches, ...fields }: TimelineSpan): JsonObject {
  return {
    ...definedOnly(fields),
    content: content.map((item) => {
      if (item.type === "span") return spanToStore(item);
      const { event, uuid } = item.event;
      if (!uuid)
        throw new InputError(`A ${event} event in the timeline span "${fields.name}" needs a uuid to be stored.`);
      return { type: "event", event: uuid };
    }),
    branches: branches.map(spanToStore),
  };
}

export function timelinesToStore(timelines: readonly Timeline[]): JsonValue[] {
  return timelines.map(({ name, description, root }) => ({ name, description, root: spanToStore(root) }));
}
