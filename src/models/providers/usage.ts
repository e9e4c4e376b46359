import type { LanguageModelV3Usage } from "@ai-sdk/provider";
import type { ModelUsage } from "../../core/model-output.js";
import { dig } from "./dig.js";

const count = (value: unknown): number => (typeof value === "number" && value > 0 ? value : 0);

/** Undefined when the server counted nothing: no real call is free of tokens. */
export function usageOf({ inputTokens, outputTokens, raw }: LanguageModelV3Usage): ModelUsage | undefined {
  const read = count(inputTokens.cacheRead);
  const written = count(inputTokens.cacheWrite ?? dig(raw, "prompt_tokens_details", "cache_write_tokens"));
  const prompt = count(inputTokens.total ?? count(inputTokens.noCache) + read + written);
  // Some Chat Completions servers bill reasoning in the total but leave it out of the completion's count.
  const output = Math.max(count(outputTokens.total), prompt && count(raw?.total_tokens) - prompt);
  if (prompt + output === 0) return undefined;
  const input = count(prompt - read - written);
  return {
    input_tokens: input,
    output_tokens: output,
    total_tokens: input + read + written + output,
    ...(read > 0 && { input_tokens_cache_read: read }),
    ...(written > 0 && { input_tokens_cache_write: written }),
    ...(count(outputTokens.reasoning) > 0 && { reasoning_tokens: outputTokens.reasoning }),
  };
}
