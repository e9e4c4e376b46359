import { checkContent, type Filter, type TranscriptContent } from "../core/content-filter.js";
import { InputError } from "../core/errors.js";
import type { Event, EventType } from "../core/event.js";
import { definedOnly } from "../core/json.js";
import type { ChatMessage, MessageType } from "../core/message.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import type { Transcript } from "../core/transcript.js";
import type { ScannerInput } from "./input.js";

export type MessagesOf<F> = F extends readonly (infer Role)[] ? Extract<ChatMessage, { role: Role }> : ChatMessage;
type EventsOf<F> = F extends readonly (infer Type)[] ? Extract<Event, { event: Type }> : Event;
/** A timeline brings its own events along, so only without one does an event filter narrow the type. */
export type LoadedEvents<E, T> = [T] extends [undefined] ? EventsOf<E> : Event;

export interface Filters<M, E, T> {
  messages?: M;
  events?: E;
  timeline?: T;
}

/** Cuts a transcript into the inputs of a scanner. */
export interface Loader<Input extends ScannerInput = ScannerInput> {
  (transcript: Transcript): AsyncIterable<Input> | Iterable<Input>;
  /** @internal */
  readonly content: TranscriptContent;
}

export const FILTER_NAMES = ["messages", "events", "timeline"] as const;

export function filtersOf(owner: string, { messages, events, timeline }: TranscriptContent): TranscriptContent {
  const content = definedOnly({ messages, events, timeline });
  checkContent(owner, content);
  return content;
}

export function isEmpty(content: TranscriptContent): boolean {
  return FILTER_NAMES.every((name) => content[name] === undefined);
}

/** With no filter, the loader gets all messages. */
export function loader<
  Input extends ScannerInput,
  const M extends Filter<MessageType> = "all",
  const E extends Filter<EventType> = "all",
  const T extends TranscriptContent["timeline"] = undefined,
>(
  options: Filters<M, E, T> & { name?: string; content?: TranscriptContent },
  load: (transcript: Transcript<MessagesOf<M>, LoadedEvents<E, T>>) => AsyncIterable<Input> | Iterable<Input>,
): Loader<Input> {
  if (typeof load !== "function") throw new InputError("loader() takes its options and then a generator function.");
  rejectUnknownOptions("loader()", options, [...FILTER_NAMES, "name", "content"]);
  rejectUnknownOptions("loader(): content", options.content ?? {}, FILTER_NAMES);
  const filters = filtersOf("loader()", options);
  if (options.content && !isEmpty(filters)) throw new InputError('loader() takes filters or "content", not both.');
  const named = options.content ? filtersOf("loader()", options.content) : filters;
  const content: TranscriptContent = isEmpty(named) ? { messages: "all" } : named;
  const run = (transcript: Transcript): AsyncIterable<Input> | Iterable<Input> => load(transcript as never);
  return Object.assign(run, { content, toJSON: () => ({ name: options.name, content, load }) });
}
