// What a provider must see again on the next turn (signatures, encrypted reasoning, item ids) travels in the message
// as plain JSON, so that it survives the cache and the journal. Inspect's tool calls have no field for it, so theirs
// goes in the message's metadata, by call id.
import type { SharedV3ProviderMetadata } from "@ai-sdk/provider";
import { isRecord, type JsonObject, type JsonValue } from "../../core/json.js";

/** Undefined when there is nothing to keep. */
export function kept(metadata: Record<string, object | undefined> | undefined): JsonObject | undefined {
  const entries = Object.entries(metadata ?? {}).filter(([, value]) => value && Object.keys(value).length > 0);
  return entries.length > 0 ? { ai_sdk: JSON.parse(JSON.stringify(Object.fromEntries(entries))) } : undefined;
}

export function replayed(holder: JsonValue | undefined): SharedV3ProviderMetadata | undefined {
  return isRecord(holder) && isRecord(holder.ai_sdk) ? (holder.ai_sdk as SharedV3ProviderMetadata) : undefined;
}
