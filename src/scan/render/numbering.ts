import type { Event } from "../../core/event.js";
import { withEventIds, withMessageIds } from "../../core/ids.js";
import type { ChatMessage } from "../../core/message.js";
import type { Reference } from "../result.js";
import { citesIn, distinctReferences, type ExtractReferences } from "./cites.js";
import { noteShown } from "./excerpts.js";
import { type MessageFormatOptions, renderMessage, speakerOf } from "./message.js";

/** A message or event as a judge reads it. */
export interface Numbered {
  /** Such as "M3". */
  label: string;
  speaker: string;
  text: string;
}

export function numberedLine({ label, text }: Numbered): string {
  return `[${label}] ${text}`;
}

/** Numbers what is shown to a judge, counting on from call to call, and resolves the judge's cites. */
export class Numbering {
  readonly #references = new Map<string, Reference>();
  readonly #counts = { message: 0, event: 0 };

  #next(type: Reference["type"], text: string, id = ""): string {
    noteShown({ type, id }, text);
    const label = `${type === "message" ? "M" : "E"}${++this.#counts[type]}`;
    this.#references.set(`[${label}]`, { type, cite: `[${label}]`, id });
    return label;
  }

  messages(messages: readonly ChatMessage[], options?: MessageFormatOptions): Numbered[] {
    return withMessageIds(messages).flatMap((message) => {
      const text = renderMessage(message, options);
      return text === undefined
        ? []
        : { label: this.#next("message", text, message.id), speaker: speakerOf(message), text };
    });
  }

  /** `render` leaves an event out by returning undefined. */
  events(events: readonly Event[], render: (event: Event) => string | undefined): Numbered[] {
    return withEventIds(events).flatMap((event) => {
      const text = render(event);
      return text === undefined ? [] : { label: this.#next("event", text, event.uuid), speaker: event.event, text };
    });
  }

  readonly extractReferences: ExtractReferences = (text) =>
    distinctReferences(citesIn(text).flatMap((cite) => this.#references.get(cite) ?? [])).map((each) => ({ ...each }));
}
