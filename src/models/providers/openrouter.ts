import type { LanguageModelV3Message, SharedV3ProviderOptions } from "@ai-sdk/provider";
import { definedOnly } from "../../core/json.js";
import { compatible, topKDialect } from "./compatible.js";
import type { Provider } from "./provider.js";
import { effortAndBudget } from "./reasoning.js";

const cache_control = { type: "ephemeral" };

const isBreakpoint = (item: { providerOptions?: SharedV3ProviderOptions }): boolean =>
  item.providerOptions?.anthropic?.cacheControl != null;

/** The SDK sends a lone text as a string, which has no place for the mark, so its content is replaced whole. */
const loneText = (text: string): SharedV3ProviderOptions => ({
  openaiCompatible: { content: [{ type: "text", text, cache_control }] },
});

function withCacheControl(message: LanguageModelV3Message): LanguageModelV3Message {
  if (message.role === "system" && isBreakpoint(message)) {
    return { ...message, providerOptions: loneText(message.content) };
  }
  if (message.role !== "user") return message;
  const content = message.content.map((part) => {
    if (part.type !== "text" || !isBreakpoint(part)) return part;
    const lone = message.content.length === 1;
    return { ...part, providerOptions: lone ? loneText(part.text) : { openaiCompatible: { cache_control } } };
  });
  return { ...message, content };
}

export const openrouter: Provider = {
  ...compatible("openrouter"),
  defaultUrl: "https://openrouter.ai/api/v1",
  args: { models: "list", provider: "mapping", transforms: "list", reasoning_enabled: "boolean" },
  dialect: (model, { reasoning_enabled: enabled, ...routing }) => ({
    ...topKDialect,
    lacks: ["reasoning_summary"],
    problem: effortAndBudget,
    adapt: (config, options, warnings) => ({
      ...topKDialect.adapt({ ...config, reasoning_effort: undefined }, options, warnings),
      prompt: model.startsWith("anthropic/") ? options.prompt.map(withCacheControl) : options.prompt,
    }),
    body(config) {
      const reasoning = definedOnly({ effort: config.reasoning_effort, max_tokens: config.reasoning_tokens, enabled });
      return { ...topKDialect.body?.(config), ...routing, ...(Object.keys(reasoning).length > 0 && { reasoning }) };
    },
  }),
};
