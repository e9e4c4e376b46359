import { type Filter, passes } from "../../core/content-filter.js";
import type { EventType } from "../../core/event.js";
import type { Timeline, TimelineSpan } from "../../core/timeline.js";

const isOccupied = (span: TimelineSpan): boolean => span.content.length > 0 || span.branches.length > 0;

function filterSpan(span: TimelineSpan, filter: Filter<EventType>): TimelineSpan {
  return {
    ...span,
    content: span.content
      .map((item) => (item.type === "span" ? filterSpan(item, filter) : item))
      .filter((item) => (item.type === "span" ? isOccupied(item) : passes(filter, item.event.event))),
    branches: span.branches.map((branch) => filterSpan(branch, filter)).filter(isOccupied),
  };
}

/** Keeps the events that pass, and the spans that still hold any. */
export function filterTimeline(timeline: Timeline, filter: Filter<EventType>): Timeline {
  return filter === "all" ? timeline : { ...timeline, root: filterSpan(timeline.root, filter) };
}
