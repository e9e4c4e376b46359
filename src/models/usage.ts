import type { JsonValue } from "../core/json.js";
import type { ModelOutput } from "../core/model-output.js";

/** What a run's calls came to. Replies from the cache add to `cached_calls` alone. */
export interface Usage {
  calls: number;
  cached_calls: number;
  input_tokens: number;
  output_tokens: number;
  /** Null when the price of some call is unknown. */
  cost_usd: number | null;
}

/** A reply, as a journal keeps it. */
export interface CallRecord {
  /** A hash of the request. With `ordinal`, the count of like requests before it, it names a call within its unit. */
  request: string;
  ordinal: number;
  model: string;
  output: ModelOutput;
  cached: boolean;
  cost?: number;
}

/** Something besides a reply that a unit must see again to ask the same questions, such as a tool's result. */
interface Memo {
  request: string;
  ordinal: number;
  memo: JsonValue;
}

export type UnitRecord = CallRecord | Memo;

export const NO_USAGE: Usage = { calls: 0, cached_calls: 0, input_tokens: 0, output_tokens: 0, cost_usd: 0 };

export function usageOf(record: UnitRecord): Usage {
  if ("memo" in record) return NO_USAGE;
  const {
    output: { usage },
    cached,
    cost,
  } = record;
  if (cached) return { ...NO_USAGE, cached_calls: 1 };
  const promptCache = (usage?.input_tokens_cache_read ?? 0) + (usage?.input_tokens_cache_write ?? 0);
  return {
    calls: 1,
    cached_calls: 0,
    input_tokens: (usage?.input_tokens ?? 0) + promptCache,
    output_tokens: usage?.output_tokens ?? 0,
    cost_usd: cost ?? null,
  };
}

export function sumUsage(a: Usage, b: Usage): Usage {
  return {
    calls: a.calls + b.calls,
    cached_calls: a.cached_calls + b.cached_calls,
    input_tokens: a.input_tokens + b.input_tokens,
    output_tokens: a.output_tokens + b.output_tokens,
    cost_usd: a.cost_usd === null || b.cost_usd === null ? null : Number((a.cost_usd + b.cost_usd).toFixed(12)),
  };
}
