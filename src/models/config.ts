import { withoutKeyFields } from "../core/credentials.js";
import type { JsonObject } from "../core/json.js";

/** Settings that shape a reply. The names are Inspect's. */
export interface SamplingConfig {
  system_message?: string;
  max_tokens?: number;
  temperature?: number;
  top_p?: number;
  top_k?: number;
  stop_seqs?: string[];
  seed?: number;
  frequency_penalty?: number;
  presence_penalty?: number;
  parallel_tool_calls?: boolean;
  reasoning_effort?: "none" | "minimal" | "low" | "medium" | "high" | "xhigh" | "max";
  reasoning_tokens?: number;
  reasoning_summary?: "none" | "concise" | "detailed" | "auto";
  verbosity?: "low" | "medium" | "high";
  response_schema?: { name: string; json_schema: JsonObject; description?: string; strict?: boolean };
  /** Merged into the request's JSON body. */
  extra_body?: JsonObject;
  extra_headers?: Record<string, string>;
}

/** Settings that only affect how a call travels, and so are no part of any key. */
export interface TransportConfig {
  max_connections?: number;
  max_retries?: number;
  /** Seconds for a call with all its retries. */
  timeout?: number;
  /** Seconds for one attempt. */
  attempt_timeout?: number;
}

export interface GenerateConfig extends SamplingConfig, TransportConfig {}

export function samplingOf(config: GenerateConfig): SamplingConfig {
  const { max_connections, max_retries, timeout, attempt_timeout, ...sampling } = config;
  return sampling;
}

/** Settings that are fit to store: keys travel in headers, and with some gateways in the body. */
export function publicConfig({ extra_headers, ...config }: GenerateConfig = {}): GenerateConfig {
  return config.extra_body ? { ...config, extra_body: withoutKeyFields(config.extra_body) } : config;
}
