import type { LanguageModelV3, LanguageModelV3CallOptions } from "@ai-sdk/provider";
import type { JsonObject } from "../../core/json.js";
import type { SamplingConfig } from "../config.js";

/** How one API takes the settings that the AI SDK has no common name for. */
export interface Dialect {
  /** Settings that would be dropped without a word. */
  lacks: readonly (keyof SamplingConfig)[];
  /** Why these settings cannot work together, as a sentence. */
  problem?(config: SamplingConfig): string | undefined;
  /** The call options to replace. Adds to `warnings` whatever it changes of the user's wishes. */
  adapt(
    config: SamplingConfig,
    options: LanguageModelV3CallOptions,
    warnings: string[],
  ): Partial<LanguageModelV3CallOptions>;
  /** Fields to merge into the request's body. */
  body?(config: SamplingConfig): JsonObject;
  /** Replies may open with reasoning in a `<think>` tag. */
  thinkTags?: boolean;
}

interface Connection {
  baseURL: string;
  apiKey: string | undefined;
  /** The variable that held the key, unless it was passed as an option. */
  keyVariable: string | undefined;
  fetch: typeof fetch;
}

export interface Provider {
  /** The first that is set wins. */
  keyVariables: readonly string[];
  keyOptional?: boolean;
  urlVariable: string;
  defaultUrl?: string;
  /** Added to a base URL that does not end in a version. */
  version?: string;
  args: Record<string, "boolean" | "list" | "mapping">;
  dialect(model: string, args: JsonObject): Dialect;
  /** Imports the SDK package. */
  load(model: string, args: JsonObject): Promise<(connection: Connection) => LanguageModelV3>;
}
