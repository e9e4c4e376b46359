import { isDeepStrictEqual } from "node:util";
import type { ChatMessage } from "../../core/message.js";
import { contentKey, sameContent, slotKey } from "./likeness.js";
import type { Call } from "./regions.js";

/** One message, however many calls repeated it. */
export interface Entry {
  message: ChatMessage;
  /** What came before it in the first call that held it. */
  previous?: Entry;
  /** The call that ended with it, unless a later call went on from there. */
  lastOf?: Call;
}

interface Node extends Entry {
  next: Map<string, Node>;
  thread: Node[];
}

/** Every message seen so far, found by id, by what it follows, or by content. */
class Seen {
  private readonly first = new Map<string, Node>();
  private readonly byId = new Map<string | undefined, Node>();
  private readonly byContent = new Map<string, Node[]>();

  /**
   * Old logs have no ids, and harnesses make new ones for messages that they send again. But equal text is no proof
   * either ("Continue."), so it counts only in the same place, or for a message that is `old`.
   */
  find(message: ChatMessage, previous: Node | undefined, old: boolean, taken: () => Set<Node>): Node | undefined {
    const named = this.byId.get(message.id);
    // A solver may rewrite a prompt in place and ask again.
    if (named && (message.role === "assistant" || sameContent(named.message, message))) return named;
    const placed = (previous?.next ?? this.first).get(slotKey(message));
    if (placed && (old || isDeepStrictEqual(placed.message.content, message.content))) return placed;
    return old ? this.byContent.get(contentKey(message))?.find((node) => !taken().has(node)) : undefined;
  }

  add(message: ChatMessage, previous: Node | undefined): Node {
    const node: Node = { message, previous, next: new Map(), thread: [] };
    if (message.id) this.byId.set(message.id, node);
    const key = contentKey(message);
    const alike = this.byContent.get(key);
    if (alike) alike.push(node);
    else this.byContent.set(key, [node]);
    return node;
  }

  link(previous: Node | undefined, message: ChatMessage, node: Node): void {
    (previous?.next ?? this.first).set(slotKey(message), node);
  }
}

/** How many of the messages in `input` open the call before it too. */
function sharedLength(before: readonly ChatMessage[], input: readonly ChatMessage[], lastReply: number): number {
  const limit = Math.min(before.length, input.length);
  for (let at = 0; at < limit; at++) {
    const a = before[at];
    const b = input[at];
    if (a !== b && !(a && b && at <= lastReply && sameContent(a, b))) return at;
  }
  return limit;
}

/**
 * The messages that a compaction kept, by their place in `input`. It keeps the latest ones, so lining them up from
 * the last reply backwards tells apart those that have equal text and no lasting id.
 */
function survivors(path: readonly Node[], input: readonly ChatMessage[], lastReply: number): Map<number, Node> {
  const kept = new Map<number, Node>();
  const shift = path.findLastIndex(({ message }) => message.role === "assistant") - lastReply;
  for (let at = lastReply; ; at--) {
    const [node, message] = [path[at + shift], input[at]];
    if (!node || !message || !sameContent(node.message, message)) return kept;
    kept.set(at, node);
  }
}

/**
 * Each message that the calls sent or received, once. A call that goes on from an earlier reply extends that thread,
 * and any other starts a new one. Threads follow one another whole, in the order that they began.
 */
export function historyOf(calls: readonly Call[]): Entry[] {
  const seen = new Seen();
  const threads: Node[][] = [];
  const path: Node[] = [];
  let before: readonly ChatMessage[] = [];
  for (const call of calls) {
    const { input, reply } = call;
    const lastReply = input.findLastIndex(({ role }) => role === "assistant");
    const kept = call.opensRegion ? survivors(path, input, lastReply) : undefined;
    path.length = kept ? 0 : sharedLength(before, input, lastReply);
    before = input;

    const added: Node[] = [];
    let onPath: Set<Node> | undefined;
    const taken = (): Set<Node> => (onPath ??= new Set(path));
    const step = (message: ChatMessage, known?: Node): void => {
      const previous = path.at(-1);
      const node = known ?? seen.add(message, previous);
      if (!known) added.push(node);
      if (!known || known.previous !== previous) seen.link(previous, message, node);
      path.push(node);
      onPath?.add(node);
    };
    for (const message of input.slice(path.length)) {
      const old = path.length <= lastReply || message.role === "system";
      step(message, kept?.get(path.length) ?? seen.find(message, path.at(-1), old, taken));
    }
    if (reply) step(reply);

    const thread = path.findLast((node) => node.message.role === "assistant" && node.thread.length > 0)?.thread ?? [];
    if (thread.length === 0) threads.push(thread);
    for (const node of added) {
      node.thread = thread;
      thread.push(node);
    }
    const last = path.at(-1);
    if (last) last.lastOf = call;
  }
  return threads.flat().map((node) => Object.assign(node, { lastOf: node.next.size > 0 ? undefined : node.lastOf }));
}
