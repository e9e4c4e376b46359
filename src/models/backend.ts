import type { ChatMessage } from "../core/message.js";
import type { ModelOutput } from "../core/model-output.js";
import type { ToolChoice, ToolInfo } from "../core/tool.js";
import type { SamplingConfig } from "./config.js";

export interface ModelRequest {
  messages: readonly ChatMessage[];
  tools: readonly ToolInfo[];
  tool_choice: ToolChoice;
  config: SamplingConfig;
}

export interface Reply {
  output: ModelOutput;
  /** Settings that the provider left out of the call, in words for the user. */
  warnings: string[];
}

/** One attempt at one call. Retries, limits and the cache belong to the gateway. */
export interface Backend {
  /** Where calls go, free of credentials. With the model's name and arguments, it keys the cache. */
  endpoint: string;
  /** A scripted model costs nothing and is never cached. */
  scripted?: boolean;
  /** Its replies say what they cost, as `total_cost` in their usage, so it needs no price. */
  reportsCost?: boolean;
  /** How many calls run at once unless the user says otherwise, where the usual number is too many. */
  connections?: number;
  /** Throws an `InputError` when a call could not work, as when the key is not set. It contacts nobody. */
  check(config: SamplingConfig): void;
  /** Fails with a `ModelError`, or with the signal's reason. A refusal is a reply that stops at "content_filter". */
  generate(request: ModelRequest, signal: AbortSignal): Promise<Reply>;
}

/**
 * - `rate_limit`: every call to the model should wait.
 * - `transient`: a server error, reset, time-out or malformed reply, worth another attempt.
 * - `permanent`: no call to the model can work (key, unknown model, spent quota).
 * - `context`: the prompt is too long for the model.
 * - `request`: the provider rejects this request for another reason.
 */
export type ModelErrorKind = "rate_limit" | "transient" | "permanent" | "context" | "request";

/** A call that gave no reply. Its message never holds a key. */
export class ModelError extends Error {
  override readonly name = "ModelError";

  constructor(
    readonly kind: ModelErrorKind,
    message: string,
    /** How long the provider asked us to wait. */
    readonly retryAfterMs?: number,
    /** US dollars that the provider says the failed call cost. */
    readonly cost?: number,
  ) {
    super(message);
  }
}
