import { definedOnly } from "../core/json.js";
import type { TranscriptInfo } from "../core/transcript.js";
import type { Turn } from "./conversation.js";

/** What an index says of a conversation, gathered turn by turn so that none has to be kept. */
export class Tally {
  /** Whether any agent said anything. */
  spoken = false;
  #messages = 0;
  #tokens = 0;
  #model: string | undefined;
  #error: string | undefined;
  #first: string | undefined;
  #last: string | undefined;

  /** A sub-agent's turns count towards tokens and time only. */
  add(turn: Turn, main = true): void {
    if (turn.timestamp) {
      if (!this.#first || turn.timestamp < this.#first) this.#first = turn.timestamp;
      if (!this.#last || turn.timestamp > this.#last) this.#last = turn.timestamp;
    }
    if (turn.kind === "agent") for (const inner of turn.turns) this.add(inner, false);
    if (turn.kind === "error" && main) this.#error = turn.message;
    if (turn.kind !== "message" || turn.copied) return;
    this.spoken = true;
    this.#tokens += turn.usage?.total_tokens ?? 0;
    if (!main) return;
    this.#messages++;
    if (turn.message.role !== "assistant") return;
    this.#model ??= turn.message.model;
    this.#error = undefined;
  }

  /** `error` is set when no reply followed the last error. */
  get info(): Partial<TranscriptInfo> {
    return definedOnly({
      date: this.#first,
      model: this.#model,
      message_count: this.#messages,
      total_tokens: this.#tokens || undefined,
      total_time: (Date.parse(this.#last ?? "") - Date.parse(this.#first ?? "")) / 1000 || undefined,
      error: this.#error,
    });
  }
}
