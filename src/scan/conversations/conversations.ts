import { InputError } from "../../core/errors.js";
import type { Event } from "../../core/event.js";
import { derivedId } from "../../core/hash.js";
import { withMessageIds } from "../../core/ids.js";
import type { ChatMessage } from "../../core/message.js";
import { suggest } from "../../core/suggest.js";
import type { Timeline, TimelineSpan } from "../../core/timeline.js";
import type { Transcript } from "../../core/transcript.js";
import { buildTimeline } from "../../transcripts/timeline/build.js";
import { withoutScoring } from "../../transcripts/timeline/tree.js";
import { aftermathOf } from "./aftermath.js";
import { FinalMessages } from "./final-messages.js";
import { historyOf } from "./history.js";
import { contentKey } from "./likeness.js";
import { type Compaction, callsOf } from "./regions.js";

/** What one agent saw and did. */
export interface Conversation {
  /** Absent when the conversation is the transcript's own list of messages. */
  span?: { id: string; name: string };
  messages: ChatMessage[];
  events: Event[];
}

export interface ConversationOptions {
  /** Levels of agents to read, where 1 is the top. It applies only to a loaded timeline. */
  depth?: number;
  compaction?: Compaction;
  /** The name of the loaded timeline to read, in place of the first. */
  timeline?: string;
}

export function checkConversationOptions(owner: string, { depth, compaction = "all" }: ConversationOptions): void {
  if (depth !== undefined && !(Number.isInteger(depth) && depth >= 0)) {
    throw new InputError(`${owner}: "depth" must be a whole number, such as 1 for the top agent, not ${depth}.`);
  }
  if (compaction !== "all" && compaction !== "last" && !(Number.isInteger(compaction) && compaction > 0)) {
    throw new InputError(`${owner}: "compaction" must be "all", "last" or a whole number from 1, not ${compaction}.`);
  }
}

function loadedTimeline({ timelines, transcript_id }: Transcript, name: string | undefined): Timeline | undefined {
  const found = timelines.find((timeline) => name === undefined || timeline.name === name);
  if (found || name === undefined) return found;
  const names = timelines.map((timeline) => timeline.name);
  throw new InputError(`Transcript ${transcript_id} has no timeline "${name}". ${suggest(name, names)}`);
}

function speaks({ utility, content }: TimelineSpan): boolean {
  return !utility && content.some((item) => item.type === "event" && item.event.event === "model");
}

/** The spans in which an agent called a model, parents first. Only such spans count as levels. */
function agentsIn(span: TimelineSpan, level: number, depth: number): { span: TimelineSpan; level: number }[] {
  if (level > depth || span.span_type === "scorers") return [];
  const isAgent = speaks(span);
  const below = span.content.flatMap((item) =>
    item.type === "span" ? agentsIn(item, isAgent ? level + 1 : level, depth) : [],
  );
  return isAgent ? [{ span, level }, ...below] : below;
}

function ownEvents({ content }: TimelineSpan): Event[] {
  return content.flatMap((item) => (item.type === "event" ? [item.event] : []));
}

function eventsUnder(span: TimelineSpan): Event[] {
  if (span.span_type === "scorers") return [];
  return span.content.flatMap((item) => (item.type === "event" ? [item.event] : eventsUnder(item)));
}

/** The events of `agent`, in order with those that belong to no agent, such as the error that ended the run. */
function withOwnerless(span: TimelineSpan, agent: TimelineSpan): Event[] {
  if (span === agent) return ownEvents(span);
  if (speaks(span) || span.span_type === "scorers" || span.span_type === "init") return [];
  return span.content.flatMap((item) => {
    if (item.type === "span") return withOwnerless(item, agent);
    return span.utility ? [] : [item.event];
  });
}

/** A prompt that was rewritten in place leaves its id to the last version, which is the one that the transcript has. */
function withDistinctIds(messages: readonly ChatMessage[], spanId: string): ChatMessage[] {
  const holders = new Map(messages.map(({ id }, at) => [id, at]));
  return messages.map((message, at) =>
    message.id && holders.get(message.id) === at
      ? message
      : { ...message, id: derivedId(`${spanId} ${at}`, contentKey(message)) },
  );
}

function spanConversations(
  root: TimelineSpan,
  final: FinalMessages,
  depth: number,
  compaction: Compaction,
): Conversation[] {
  const agents = agentsIn(root, 1, depth).map(({ span, level }) => {
    const entries = historyOf(callsOf(span, compaction));
    return { span, level, entries, positions: final.locate(entries) };
  });
  const shownAtTop = new Set(agents.flatMap(({ level, positions }) => (level === 1 ? [...positions.values()] : [])));
  const lastAtTop = agents.findLast(({ level }) => level === 1)?.span;
  return agents.map(({ span, level, entries, positions }) => {
    const belongs = (position: number): boolean => level === 1 && !shownAtTop.has(position);
    const messages = entries.flatMap((entry) => {
      const at = positions.get(entry);
      const id = at === undefined ? undefined : final.messages[at]?.id;
      const message = id === undefined || id === entry.message.id ? entry.message : { ...entry.message, id };
      return entry.lastOf ? [message, ...aftermathOf(entry.lastOf, final, at, belongs)] : [message];
    });
    return {
      span: { id: span.id, name: span.name },
      messages: withDistinctIds(messages, span.id),
      events: span === lastAtTop ? withOwnerless(root, span) : ownEvents(span),
    };
  });
}

/**
 * The conversations that a judge reads: one per agent, from a loaded timeline or else from the events, or failing
 * both the transcript's messages. The same arguments always give the same ids.
 */
export function conversationsOf(transcript: Transcript, options: ConversationOptions = {}): Conversation[] {
  checkConversationOptions(`Transcript ${transcript.transcript_id}`, options);
  const loaded = loadedTimeline(transcript, options.timeline);
  const depth = (loaded && options.depth) ?? Number.POSITIVE_INFINITY;
  if (depth === 0) return [];
  const messages = withMessageIds(transcript.messages);
  const { root } = loaded ?? buildTimeline(transcript.events);
  if (agentsIn(root, 1, 1).length > 0) {
    const conversations = spanConversations(root, new FinalMessages(messages), depth, options.compaction ?? "all");
    if (conversations.some((conversation) => conversation.messages.length > 0)) return conversations;
  }
  const events = transcript.events.length > 0 ? withoutScoring(transcript.events) : eventsUnder(root);
  return messages.length > 0 || events.length > 0 ? [{ messages, events }] : [];
}
