import type { LanguageModelV3CallOptions } from "@ai-sdk/provider";
import { isRecord } from "../../core/json.js";

const FORMATS = /^(date-time|enum|int32|int64|float|double)$/;

/** Gemini rejects a schema with any other format, such as Zod's "uri" or "uuid", so that is said in words instead. */
function withKnownFormats<T>(schema: T): T {
  if (Array.isArray(schema)) return schema.map(withKnownFormats) as T;
  if (!isRecord(schema)) return schema;
  const copy = Object.fromEntries(Object.entries(schema).map(([key, value]) => [key, withKnownFormats(value)]));
  const { format, description, ...rest } = copy;
  if (typeof format !== "string" || FORMATS.test(format) || !("type" in copy)) return copy as T;
  return { ...rest, description: `${description ?? ""} (format: ${format})`.trimStart() } as T;
}

export function googleSchemas({
  tools,
  responseFormat,
}: LanguageModelV3CallOptions): Partial<LanguageModelV3CallOptions> {
  return { tools: withKnownFormats(tools), responseFormat: withKnownFormats(responseFormat) };
}
