import { derivedId } from "../../core/hash.js";
import { canonicalJson, definedOnly, isRecord, type JsonObject } from "../../core/json.js";
import { type ChatMessage, type ChatMessageAssistant, type Content, messageText } from "../../core/message.js";
import { addUsage, type ModelUsage } from "../../core/model-output.js";
import type { MessageTurn, Turn } from "../conversation.js";
import { asNumber, asObject, asObjects, asText, asTime } from "../loose-fields.js";
import { simplified } from "../vendor-content.js";
import { itemMessages } from "./items.js";

const NOTED_EVENTS: unknown[] = ["turn_aborted", "thread_rolled_back", "entered_review_mode", "exited_review_mode"];
const UNSPOKEN_ITEMS: unknown[] = ["ghost_snapshot", "compaction", "compaction_summary", "context_compaction"];

/** Early versions wrote the header and the items bare, with no envelope. */
export function isBareHeader(record: JsonObject): boolean {
  return !("type" in record) && typeof record.id === "string" && "timestamp" in record && "instructions" in record;
}

function usageOf(usage: JsonObject): ModelUsage {
  const input = asNumber(usage.input_tokens) ?? 0;
  const output_tokens = asNumber(usage.output_tokens) ?? 0;
  const cached = asNumber(usage.cached_input_tokens);
  const details = { input_tokens_cache_read: cached, reasoning_tokens: asNumber(usage.reasoning_output_tokens) };
  return {
    input_tokens: input - (cached ?? 0),
    output_tokens,
    total_tokens: input + output_tokens,
    ...definedOnly(details),
  };
}

const partsOf = ({ content }: ChatMessage): Content[] =>
  typeof content !== "string" ? content : content ? [{ type: "text", text: content }] : [];

/** The lines of a rollout file, as turns. */
export class Rollout {
  /** The first one: a fork also holds that of the session it was copied from. */
  header: JsonObject | undefined;
  /** The first turn's settings. */
  settings: JsonObject | undefined;
  tokens = 0;
  #model: string | undefined;
  #instructions: string | undefined;
  /** Held back with the results that follow it, because its token count can come after them. */
  #reply: { turn: MessageTurn; message: ChatMessageAssistant; results: Turn[] } | undefined;
  #earlyUsage: ModelUsage | undefined;
  #lastCount = "{}";
  #line = 0;
  #serial = 0;
  #timestamp: string | undefined;

  constructor(private readonly emit: (turn: Turn) => void) {}

  add(record: JsonObject, line: number): void {
    [this.#line, this.#serial] = [line, 0];
    this.#timestamp = asTime(record.timestamp) ?? this.#timestamp;
    const payload = asObject(record.payload);
    if (record.type === "session_meta") this.#begin(payload);
    else if (record.type === "response_item") this.#item(payload);
    else if (record.type === "event_msg") this.#event(payload);
    else if (record.type === "compacted") this.#compacted(payload);
    else if (record.type === "turn_context") {
      this.settings ??= payload;
      this.#model = asText(payload.model) ?? this.#model;
    } else if (isBareHeader(record)) this.#begin(record);
    else if ("type" in record && !("payload" in record)) this.#item(record);
  }

  #stamp(): { id: string; timestamp?: string } {
    return {
      id: derivedId(String(asText(this.header?.id) ?? asNumber(this.header?.id)), `${this.#line} ${this.#serial++}`),
      timestamp: this.#timestamp,
    };
  }

  #turn(message: ChatMessage): MessageTurn {
    const { id, timestamp } = this.#stamp();
    return { kind: "message", message: Object.assign(message, { id }), timestamp };
  }

  #send(turn: Turn): void {
    this.flush();
    this.emit(turn);
  }

  #begin(header: JsonObject): void {
    if (this.header) return;
    this.header = header;
    this.#instructions = asText(header.instructions);
    const content = asText(asObject(header.base_instructions).text);
    if (content) this.#send(this.#turn({ role: "system", content }));
  }

  #item(item: JsonObject): void {
    const messages = itemMessages(item);
    if (messages.length === 0 && !UNSPOKEN_ITEMS.includes(item.type)) {
      this.#send({ kind: "info", ...this.#stamp(), data: item });
    }
    for (const message of messages) {
      // Most versions repeat the header's instructions in the first message.
      if (this.#instructions && !messageText(message).includes(this.#instructions.trim())) {
        this.#send(this.#turn({ role: "system", content: this.#instructions }));
      }
      this.#instructions = undefined;
      if (message.role === "assistant") this.#piece(message);
      else if (message.role === "tool" && this.#reply) this.#reply.results.push(this.#turn(message));
      else this.#send(this.#turn(message));
    }
  }

  #piece(piece: ChatMessageAssistant): void {
    if (this.#reply?.results.length === 0) {
      const { message } = this.#reply;
      message.content = simplified([...partsOf(message), ...partsOf(piece)]);
      if (piece.tool_calls) message.tool_calls = [...(message.tool_calls ?? []), ...piece.tool_calls];
      return;
    }
    this.flush();
    const message = { ...piece, ...definedOnly({ model: this.#model }) };
    this.#reply = { turn: { ...this.#turn(message), usage: this.#earlyUsage }, message, results: [] };
    this.#earlyUsage = undefined;
  }

  /** The events that carry text repeat the items, and are left out. */
  #event(event: JsonObject): void {
    const failure =
      event.type === "error" ? event : /^(task|turn)_complete$/.test(asText(event.type) ?? "") && event.error;
    if (event.type === "token_count") this.#count(asObject(event.info));
    else if (failure) {
      const message = asText(failure) ?? asText(asObject(failure).message) ?? JSON.stringify(failure);
      this.#send({ kind: "error", ...this.#stamp(), message });
    } else if (NOTED_EVENTS.includes(event.type)) this.#send({ kind: "info", ...this.#stamp(), data: event });
  }

  #count(info: JsonObject): void {
    if (!isRecord(info.total_token_usage)) return;
    // The same count is written again whenever the rate limits are.
    const count = canonicalJson(info.total_token_usage);
    if (count === this.#lastCount) return;
    const before = asObject(JSON.parse(this.#lastCount));
    const growth = Object.entries(info.total_token_usage).map(([name, n]) => [
      name,
      (asNumber(n) ?? 0) - (asNumber(before[name]) ?? 0),
    ]);
    const usage = usageOf(asObject(info.last_token_usage ?? Object.fromEntries(growth)));
    this.#lastCount = count;
    this.tokens += usage.total_tokens;
    // Some versions write a reply's count before its items, and some after.
    if (this.#reply && !this.#reply.turn.usage) this.#reply.turn.usage = usage;
    else this.#earlyUsage = addUsage(this.#earlyUsage, usage);
  }

  #compacted({ message, replacement_history }: JsonObject): void {
    this.#send({ kind: "compaction", ...this.#stamp() });
    this.#earlyUsage = undefined;
    const summary = asText(message);
    for (const kept of asObjects(replacement_history).flatMap(itemMessages)) {
      if (!summary || !messageText(kept).includes(summary)) this.emit({ ...this.#turn(kept), copied: true });
    }
    if (summary) this.emit(this.#turn({ role: "user", content: summary }));
  }

  /** Ends the reply in progress. */
  flush(): void {
    if (!this.#reply) return;
    for (const turn of [this.#reply.turn, ...this.#reply.results]) this.emit(turn);
    this.#reply = undefined;
  }
}
