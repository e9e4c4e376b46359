import type { Event } from "../core/event.js";
import { withEventIds, withMessageIds } from "../core/ids.js";
import { isRecord } from "../core/json.js";
import type { ChatMessage } from "../core/message.js";
import type { Timeline } from "../core/timeline.js";
import type { Transcript } from "../core/transcript.js";

export interface InputsByKind<M extends ChatMessage = ChatMessage, E extends Event = Event> {
  transcript: Transcript<M, E>;
  message: M;
  messages: M[];
  event: E;
  events: E[];
  timeline: Timeline;
  timelines: Timeline[];
}

export type InputKind = keyof InputsByKind;
export type ScannerInput = InputsByKind[InputKind];

/** For each kind of input, the content that it needs and how a transcript yields it. */
export const INPUT_KINDS: Record<
  InputKind,
  { part: "messages" | "events" | "timeline"; of(transcript: Transcript): ScannerInput[] }
> = {
  transcript: { part: "messages", of: (transcript) => [transcript] },
  message: { part: "messages", of: ({ messages }) => messages },
  messages: { part: "messages", of: ({ messages }) => [messages] },
  event: { part: "events", of: ({ events }) => events },
  events: { part: "events", of: ({ events }) => [events] },
  timeline: { part: "timeline", of: ({ timelines }) => timelines.slice(0, 1) },
  timelines: { part: "timeline", of: ({ timelines }) => [timelines] },
};

export interface InputIdentity {
  input_type: InputKind;
  input_ids: string[];
}

/** What an input is and the ids in it, or undefined for an empty list, which is not scanned. */
export function identify(input: ScannerInput): InputIdentity | undefined {
  const many = Array.isArray(input);
  const items: unknown[] = many ? input : [input];
  if (items.length === 0) return undefined;
  const have = (field: string): boolean => items.every((item) => isRecord(item) && field in item);
  if (!many && have("transcript_id")) {
    return { input_type: "transcript", input_ids: [(input as Transcript).transcript_id] };
  }
  if (have("event")) {
    const input_ids = withEventIds(items as Event[]).map(({ uuid = "" }) => uuid);
    return { input_type: many ? "events" : "event", input_ids };
  }
  if (have("role")) {
    const input_ids = withMessageIds(items as ChatMessage[]).map(({ id = "" }) => id);
    return { input_type: many ? "messages" : "message", input_ids };
  }
  if (have("root")) {
    return { input_type: many ? "timelines" : "timeline", input_ids: (items as Timeline[]).map(({ name }) => name) };
  }
  throw new TypeError("A loader must yield a transcript, or a message, event or timeline, or a list of one of those.");
}
