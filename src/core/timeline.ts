import type { Event } from "./event.js";

/** A transcript's events arranged by the agent that caused them. */
export interface Timeline {
  name: string;
  description: string;
  root: TimelineSpan;
}

export interface TimelineSpan {
  type: "span";
  id: string;
  name: string;
  span_type?: string;
  content: (TimelineEvent | TimelineSpan)[];
  /** Alternatives that were tried and abandoned. */
  branches: TimelineSpan[];
  /** A helper's housekeeping call (a warm-up, a title), not an agent at work. */
  utility: boolean;
  /** A sub-agent that was called as a tool or handed the conversation. */
  tool_invoked?: boolean;
  /** On a branch, the anchor at which it left its parent. */
  branched_from?: string;
}

export interface TimelineEvent {
  type: "event";
  event: Event;
}
