import { AsyncLocalStorage } from "node:async_hooks";
import type { Event } from "../../core/event.js";
import { withEventIds, withMessageIds } from "../../core/ids.js";
import type { ChatMessage } from "../../core/message.js";
import { cutPoint, shorten } from "../../core/text.js";
import type { Transcript } from "../../core/transcript.js";
import type { ScannerInput } from "../input.js";
import { mapResults, type Reference, type Result } from "../result.js";
import { withUnresolved } from "./cites.js";
import { renderView, viewOf } from "./event.js";
import { renderMessage } from "./message.js";

const EXCERPT_LENGTH = 500;
const BEFORE_A_MATCH = 150;

export type Item = ChatMessage | Event;
type Texts = Map<string, string>;

const isEvent = (item: object): item is Event => "event" in item;
const isMessage = (item: object): item is ChatMessage => "role" in item && !isEvent(item);
const nameOf = ({ type, id }: Reference): string => `${type} ${id}`;
const shown = new AsyncLocalStorage<Texts>();

/** A judge may be shown a message that the transcript does not list, such as a sub-agent's. It can be cited too. */
export function noteShown(reference: Reference, text: string): void {
  shown.getStore()?.set(nameOf(reference), text);
}

/** What an input holds that can be cited, by type and id. */
type Index = Record<Reference["type"], Map<string | undefined, Item>>;

function indexOf(input: ScannerInput): Index {
  const { messages, events } = input as Partial<Transcript>;
  const items: object[] = "transcript_id" in input ? [...(messages ?? []), ...(events ?? [])] : [input].flat();
  const index: Index = { message: new Map(), event: new Map() };
  for (const event of withEventIds(items.filter(isEvent))) {
    index.event.set(event.uuid, event);
    if (event.event !== "model") continue;
    for (const message of event.input ?? []) index.message.set(message.id, message);
    for (const { message } of event.output?.choices ?? []) index.message.set(message.id, message);
  }
  for (const message of withMessageIds(items.filter(isMessage))) index.message.set(message.id, message);
  return index;
}

function textOf(item: Item): string {
  if (!isEvent(item)) return renderMessage(item, { excludeSystem: false }) ?? "";
  return renderView(viewOf(item) ?? { title: `${item.event.toUpperCase()} EVENT`, fields: [] });
}

/** The start of an item, or if that does not show a match in one of its texts, its heading and the text around that. */
export function excerptAround(item: Item, { input, index, 0: hit }: RegExpExecArray): string {
  const whole = textOf(item);
  const from = cutPoint(input, Math.max(0, index - BEFORE_A_MATCH));
  const start = shorten(whole.trim(), EXCERPT_LENGTH);
  if (start.includes(input.slice(from, index + hit.length + BEFORE_A_MATCH).trim())) return start;
  const heading = whole.slice(0, whole.indexOf(":\n") + 2);
  return shorten(`${heading}${from > 0 ? "…" : ""}${input.slice(from, from + EXCERPT_LENGTH + 1)}`, EXCERPT_LENGTH);
}

/** Keeps a part of each cited item with its reference, so that a cite still reads when its source is gone. */
export class Excerpts {
  #items?: Index;

  constructor(private readonly transcript: Transcript) {}

  /** The result of `scan`, with excerpts. A reference to nothing moves to `metadata.unresolved_cites`. */
  async addedTo(input: ScannerInput, scan: () => Promise<Result>): Promise<Result> {
    const texts: Texts = new Map();
    let ofInput: Index | undefined;
    const find = (reference: Reference): Item | string | undefined => {
      this.#items ??= indexOf(this.transcript);
      const own = this.#items[reference.type].get(reference.id);
      if (own) return own;
      ofInput ??= indexOf(input);
      return ofInput[reference.type].get(reference.id) ?? texts.get(nameOf(reference));
    };
    const excerptOf = ({ excerpt }: Reference, cited: Item | string): string =>
      shorten(excerpt ?? (typeof cited === "string" ? cited : textOf(cited)).trim(), EXCERPT_LENGTH);
    return mapResults(await shown.run(texts, scan), (result) => {
      const references: Reference[] = [];
      const unresolved: string[] = [];
      for (const reference of result.references ?? []) {
        const cited = find(reference);
        if (cited === undefined) unresolved.push(reference.cite ?? reference.id);
        else references.push({ ...reference, excerpt: excerptOf(reference, cited) });
      }
      return withUnresolved({ ...result, references }, unresolved);
    });
  }
}
