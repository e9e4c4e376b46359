import type {
  LanguageModelV2,
  LanguageModelV2CallOptions,
  LanguageModelV2CallWarning,
  LanguageModelV3Content,
  LanguageModelV3Usage,
  SharedV3Warning,
} from "@ai-sdk/provider";
import type { SdkModel } from "./attempt.js";

type Result = Awaited<ReturnType<LanguageModelV2["doGenerate"]>>;

function warningOf(warning: LanguageModelV2CallWarning): SharedV3Warning {
  if (warning.type === "other") return warning;
  const feature = warning.type === "unsupported-tool" ? `The tool ${warning.tool.name}` : String(warning.setting);
  return { type: "unsupported", feature, details: warning.details };
}

function usageOf({ usage, providerMetadata }: Result): LanguageModelV3Usage {
  // Version 2 left the meaning of its input count open. Anthropic's excludes the cache, and the others' include it.
  const anthropic = providerMetadata?.anthropic;
  const written = anthropic?.cacheCreationInputTokens;
  return {
    inputTokens: {
      total: anthropic ? undefined : usage.inputTokens,
      noCache: anthropic ? usage.inputTokens : undefined,
      cacheRead: usage.cachedInputTokens,
      cacheWrite: typeof written === "number" ? written : undefined,
    },
    outputTokens: { total: usage.outputTokens, text: undefined, reasoning: usage.reasoningTokens },
    raw: { total_tokens: usage.totalTokens },
  };
}

/** A model of AI SDK 5, behind the interface of AI SDK 6. */
export function fromVersion2(model: LanguageModelV2): SdkModel {
  return {
    modelId: model.modelId,
    get supportedUrls() {
      return model.supportedUrls;
    },
    async doGenerate(options) {
      // Our prompts use only the parts that both versions share.
      const result = await model.doGenerate(options as LanguageModelV2CallOptions);
      const reason = result.finishReason;
      return {
        content: result.content as LanguageModelV3Content[],
        finishReason: { unified: reason === "unknown" ? "other" : reason, raw: undefined },
        usage: usageOf(result),
        response: result.response,
        warnings: result.warnings.map(warningOf),
      };
    },
  };
}
