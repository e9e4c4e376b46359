import { definedOnly, type JsonObject, type JsonValue } from "../../core/json.js";
import { messageText } from "../../core/message.js";
import type { ModelUsage, StopReason } from "../../core/model-output.js";
import type { Turn } from "../conversation.js";
import { asNumber, asObject, asText, asTime } from "../loose-fields.js";
import { assistantMessage, userMessages } from "../vendor-message.js";
import { isHousekeeping } from "./records.js";

const STOP_REASONS = new Map<unknown, StopReason>([
  ["max_tokens", "max_tokens"],
  ["model_context_window_exceeded", "model_length"],
  ["refusal", "content_filter"],
]);

function usageOf(usage: JsonObject): ModelUsage | undefined {
  const input_tokens = asNumber(usage.input_tokens) ?? 0;
  const output_tokens = asNumber(usage.output_tokens) ?? 0;
  const read = asNumber(usage.cache_read_input_tokens) ?? 0;
  const written = asNumber(usage.cache_creation_input_tokens) ?? 0;
  const total_tokens = input_tokens + output_tokens + read + written;
  if (total_tokens === 0) return undefined;
  const cache = { input_tokens_cache_read: read || undefined, input_tokens_cache_write: written || undefined };
  return { input_tokens, output_tokens, total_tokens, ...definedOnly(cache) };
}

/** A reply is written one content block to a line, and the results of its first calls can come between the lines. */
interface Reply {
  key: string;
  id: string;
  timestamp?: string;
  model?: string;
  blocks: JsonValue[];
  usage?: ModelUsage;
  stop_reason?: StopReason;
  results: Turn[];
}

/** One agent's lines, as turns. */
export class Thread {
  #reply: Reply | undefined;

  /** `ids` holds the message ids taken so far in the whole transcript. */
  constructor(
    private readonly ids: Set<string>,
    private readonly emit: (turn: Turn) => void,
  ) {}

  add(record: JsonObject, uuid: string): void {
    const timestamp = asTime(record.timestamp);
    const message = asObject(record.message);
    const attachment = asObject(record.attachment);
    if (record.isApiErrorMessage === true) {
      this.flush();
      this.emit({ kind: "error", id: uuid, timestamp, message: messageText(assistantMessage(message)) });
    } else if (record.type === "assistant") this.#assistant(record, message, uuid, timestamp);
    else if (record.type === "user" && !isHousekeeping(record)) this.#user(message.content, uuid, timestamp);
    // What the user types while the agent is at work reaches it this way, and not as a user line.
    else if (attachment.type === "queued_command") this.#user(attachment.prompt, uuid, timestamp);
    else if (record.subtype === "compact_boundary") {
      this.flush();
      const tokens_before = asNumber(asObject(record.compactMetadata).preTokens);
      this.emit({ kind: "compaction", id: uuid, timestamp, tokens_before });
    }
  }

  #assistant(record: JsonObject, message: JsonObject, uuid: string, timestamp?: string): void {
    const id = asText(message.id) ?? uuid;
    const key = `${id} ${asText(record.requestId)}`;
    if (this.#reply?.key !== key) {
      this.flush();
      const model = message.model === "<synthetic>" ? undefined : asText(message.model);
      this.#reply = { key, id: this.ids.has(id) ? uuid : id, timestamp, model, blocks: [], results: [] };
      this.ids.add(id);
    }
    const reply = this.#reply;
    for (const block of [message.content ?? []].flat()) reply.blocks.push(block);
    reply.stop_reason ??= STOP_REASONS.get(message.stop_reason);
    // Each line repeats the usage so far.
    const usage = usageOf(asObject(message.usage));
    if (usage && usage.total_tokens >= (reply.usage?.total_tokens ?? 0)) reply.usage = usage;
  }

  #user(content: JsonValue | undefined, uuid: string, timestamp?: string): void {
    for (const [index, message] of userMessages(content).entries()) {
      message.id = index === 0 ? uuid : `${uuid}-${index}`;
      const turn: Turn = { kind: "message", message, timestamp };
      if (message.role !== "tool") this.flush();
      if (this.#reply) this.#reply.results.push(turn);
      else this.emit(turn);
    }
  }

  /** Ends the reply in progress. */
  flush(): void {
    if (!this.#reply) return;
    const { id, blocks, model = null, timestamp, usage, stop_reason, results } = this.#reply;
    this.#reply = undefined;
    const message = { id, ...assistantMessage({ content: blocks, model }) };
    this.emit({ kind: "message", message, timestamp, usage, stop_reason });
    for (const result of results) this.emit(result);
  }
}
