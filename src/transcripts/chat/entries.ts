import { createHash } from "node:crypto";
import { basename } from "node:path";
import { derivedId, keyOf } from "../../core/hash.js";
import { definedOnly, type JsonObject, type JsonValue } from "../../core/json.js";
import { Tally } from "../conversation-tally.js";
import type { IndexEntry } from "../format.js";
import { asObject } from "../loose-fields.js";
import { checkOf } from "../stored-check.js";
import { isVendorMessage, roleOf } from "../vendor-message.js";
import { fieldsOf, givenId } from "./fields.js";
import type { Piece } from "./pieces.js";
import { messagesOf, threadOf } from "./shape.js";
import { listedMessages, messageTurns } from "./turns.js";

export type Locator = {
  start: number;
  end: number;
  among: Piece["among"];
  holds: "conversation" | "messages";
  check: string;
};

/** A conversation that is being indexed. */
class Draft {
  readonly tally = new Tally();
  readonly hash = createHash("sha256");
  /** Of the values, so that a copy with other spacing is the same conversation. */
  readonly content = createHash("sha256");
  /** More lines may be appended, so only their opening exchange goes into an id. */
  opening: string | undefined;
  end = 0;
  #answered = false;

  constructor(
    readonly first: Pick<Piece, "start" | "among">,
    readonly holds: Locator["holds"],
    readonly holder: JsonObject,
  ) {}

  add(message: JsonValue): void {
    if (this.holds === "messages" && this.first.among === "lines" && !this.#answered)
      this.opening = keyOf([this.opening, message]);
    this.#answered ||= roleOf(asObject(message)) === "assistant";
    for (const turn of messageTurns(message)) this.tally.add(turn);
  }

  cover({ value, bytes, end }: Piece): void {
    this.hash.update(bytes);
    this.content.update(JSON.stringify(value));
    this.end = end;
  }
}

const NOT_A_MESSAGE = 'is not a chat message. It needs "content" and a "role" of system, user, assistant or tool.';

/** Groups a file's values into conversations. */
export async function* chatEntries(
  path: string,
  pieces: AsyncIterable<Piece>,
  onDamage: (reason: string) => void,
): AsyncGenerator<IndexEntry<Locator>> {
  const uses = new Map<string, number>();
  let ordinal = 0;

  function entryOf({ holder, holds, first, end, tally, hash, content, opening }: Draft): IndexEntry<Locator> {
    const check = checkOf(hash.digest("hex"));
    const { id, row } = givenId(holder);
    const use = id ? (uses.get(id) ?? 0) + 1 : 0;
    if (id) uses.set(id, use);
    const own = use > 1 ? `${id}#${use}` : id;
    const info = {
      transcript_id: own ?? derivedId(basename(path), `${ordinal} ${opening ?? check}`),
      source_type: "chat",
      source_id: basename(path),
      source_uri: path,
      ...definedOnly({ task_id: id ?? row }),
      ...tally.info,
      ...fieldsOf(holder),
    };
    ordinal++;
    return {
      info,
      locator: { start: first.start, end, among: first.among, holds, check },
      digest: content.digest("hex"),
    };
  }

  let run: Draft | undefined;
  for await (const piece of pieces) {
    const { value, place } = piece;
    const messages = messagesOf(value);
    if (isVendorMessage(value)) {
      const thread = threadOf(value);
      if (run && thread !== undefined && String(thread) !== String(run.holder.conversation_id)) {
        yield entryOf(run);
        run = undefined;
      }
      run ??= new Draft(piece, "messages", thread === undefined ? {} : { conversation_id: thread });
      run.add(value);
      run.cover(piece);
    } else if (messages) {
      if (run) yield entryOf(run);
      run = undefined;
      const draft = new Draft(piece, "conversation", asObject(value));
      const stray = messages.findIndex((message) => !isVendorMessage(message));
      if (stray >= 0) onDamage(`${place}: message ${stray + 1} ${NOT_A_MESSAGE}`);
      for (const message of listedMessages(value)) draft.add(message);
      draft.cover(piece);
      if (stray < 0 || draft.tally.spoken) yield entryOf(draft);
    } else onDamage(`${place} ${run ? NOT_A_MESSAGE : 'has no "messages" list.'}`);
  }
  if (run) yield entryOf(run);
}
