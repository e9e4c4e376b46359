import type { LanguageModelV2, LanguageModelV3 } from "@ai-sdk/provider";
import { keysInHeaders } from "../../core/credentials.js";
import { InputError } from "../../core/errors.js";
import { isRecord } from "../../core/json.js";
import type { Backend } from "../backend.js";
import { anthropicDialect } from "./anthropic.js";
import { attempt, checkSettings } from "./attempt.js";
import { type BaseUrl, parseBaseUrl } from "./base-url.js";
import { dig } from "./dig.js";
import { googleDialect } from "./google.js";
import { openaiDialect } from "./openai.js";
import type { Dialect } from "./provider.js";
import { fromVersion2 } from "./version-2.js";

export type AnyModel = LanguageModelV3 | LanguageModelV2;

const UNKNOWN_VENDOR: Dialect = {
  lacks: ["reasoning_effort", "reasoning_tokens", "reasoning_summary", "verbosity"],
  adapt(config, { tools }, warnings) {
    if (tools && config.parallel_tool_calls === false) warnings.push("parallel_tool_calls is not supported.");
    return {};
  },
};

function dialectOf({ provider, modelId }: AnyModel): Dialect {
  if (/^(openai|azure)\.(chat|responses)$/.test(provider))
    return openaiDialect(modelId, provider.endsWith("responses"));
  if (provider.endsWith("anthropic.messages")) return anthropicDialect(modelId);
  return /^google\.(generative-ai|vertex)/.test(provider) ? googleDialect(modelId) : UNKNOWN_VENDOR;
}

// The SDK's interface shows neither a model's address nor its key, but its own packages keep both in `config`. The
// address keeps two servers' replies apart in the cache, and the key is needed to keep it out of messages.
function addressOf(model: AnyModel): BaseUrl | undefined {
  const url = dig(model, "config", "url");
  try {
    const address = typeof url === "function" ? url({ path: "", modelId: model.modelId }) : undefined;
    return parseBaseUrl(String(address ?? dig(model, "config", "baseURL")));
  } catch {
    // The call fails in the same way, and reports it.
    return undefined;
  }
}

async function keysOf(model: AnyModel): Promise<string[]> {
  const source = dig(model, "config", "headers");
  const headers: unknown = await (async () => (typeof source === "function" ? source() : source))().catch(() => ({}));
  return keysInHeaders(isRecord(headers) ? headers : {});
}

/** The backend of any AI SDK language model. The object keeps its own key, address and `fetch`. */
export function backendOf(model: AnyModel): Backend {
  const version: unknown = dig(model, "specificationVersion");
  if (version !== "v2" && version !== "v3") {
    throw new InputError(
      `A model object must be a language model of AI SDK 5 or 6, but its specificationVersion is ${String(version)}.`,
    );
  }
  const vendor = dialectOf(model);
  const dialect = { ...vendor, lacks: [...vendor.lacks, "extra_body" as const] };
  const address = addressOf(model);
  const endpoint = address?.endpoint ?? `ai-sdk:${model.provider}`;
  const target = {
    model: model.specificationVersion === "v2" ? fromVersion2(model) : model,
    dialect,
    caller: async () => ({
      model: model.modelId,
      endpoint,
      keySource: undefined,
      urlSource: "the model's base URL",
      secrets: [...(await keysOf(model)), ...(address?.secrets ?? [])],
    }),
  };
  return {
    endpoint,
    check: (config) => checkSettings(`${model.provider}/${model.modelId}`, dialect, config),
    generate: (request, signal) => attempt(target, request, signal),
  };
}
