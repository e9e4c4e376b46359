import { type ChatMessage, messageText } from "../../core/message.js";
import type { Entry } from "./history.js";
import { contentKey, sameContent } from "./likeness.js";

/** Inspect's agents end by replacing their call of the submit tool with its answer, under a new id. */
function isRewrite(reply: ChatMessage, final: ChatMessage | undefined): boolean {
  if (reply.role !== "assistant" || final?.role !== "assistant") return false;
  const dropsCalls = (final.tool_calls?.length ?? 0) < (reply.tool_calls?.length ?? 0);
  return dropsCalls && messageText(final).startsWith(messageText(reply));
}

/** Finds the messages of model calls among a transcript's own messages, whose ids are the ones to cite. */
export class FinalMessages {
  private readonly byId = new Map<string | undefined, number>();
  /** Latest first. A position leaves once a message without an id has been matched to it. */
  private readonly byContent = new Map<string, number[]>();
  private readonly matched = new Set<number>();

  constructor(readonly messages: readonly ChatMessage[]) {
    for (const [at, message] of [...messages.entries()].reverse()) {
      if (message.id) this.byId.set(message.id, at);
      const key = contentKey(message);
      const alike = this.byContent.get(key);
      if (alike) alike.push(at);
      else this.byContent.set(key, [at]);
    }
  }

  /** Where each entry is: by id, else right after the message before it, else, if it has no id, by content alone. */
  locate(entries: readonly Entry[]): Map<Entry, number> {
    const positions = new Map<Entry, number>();
    const expected = new Map<Entry | undefined, number>();
    const taken = new Set(entries.map(({ message }) => this.byId.get(message.id)));
    for (const entry of entries) {
      const next = expected.get(entry.previous) ?? 0;
      const neighbour = this.messages[next];
      const follows = neighbour && !taken.has(next) && sameContent(neighbour, entry.message);
      const at = this.byId.get(entry.message.id) ?? (follows ? next : undefined);
      expected.set(entry, at === undefined ? next : at + 1);
      if (at === undefined) continue;
      positions.set(entry, at);
      taken.add(at);
      this.matched.add(at);
    }
    for (const entry of entries) {
      const at = positions.has(entry) || entry.message.id ? undefined : this.unmatchedLike(entry.message);
      if (at !== undefined) positions.set(entry, at);
    }
    const last = entries.at(-1);
    const before = last?.previous && positions.get(last.previous);
    if (last && before !== undefined && !positions.has(last) && !taken.has(before + 1)) {
      if (isRewrite(last.message, this.messages[before + 1])) positions.set(last, before + 1);
    }
    return positions;
  }

  private unmatchedLike(message: ChatMessage): number | undefined {
    const alike = this.byContent.get(contentKey(message)) ?? [];
    let at = alike.pop();
    while (at !== undefined && this.matched.has(at)) at = alike.pop();
    if (at !== undefined) this.matched.add(at);
    return at;
  }

  /** The transcript's own copy of a message that was rebuilt from an event. */
  original(message: ChatMessage): ChatMessage | undefined {
    const at = message.id ? this.byId.get(message.id) : this.unmatchedLike(message);
    return at === undefined ? undefined : this.messages[at];
  }
}
