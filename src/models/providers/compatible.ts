import { definedOnly } from "../../core/json.js";
import type { Dialect, Provider } from "./provider.js";
import { acceptedEffort } from "./reasoning.js";
import { plainTurns } from "./turns.js";

const chatDialect: Dialect = {
  lacks: ["reasoning_tokens", "reasoning_summary"],
  thinkTags: true,
  adapt: (config, { prompt }) => ({
    prompt: plainTurns(prompt),
    providerOptions: {
      openaiCompatible: {
        reasoningEffort: config.reasoning_effort,
        textVerbosity: config.verbosity,
        strictJsonSchema: config.response_schema?.strict ?? false,
      },
    },
  }),
  body: ({ parallel_tool_calls }) => definedOnly({ parallel_tool_calls }),
};

/** For servers that add `top_k` to Chat Completions. */
export const topKDialect: Dialect = {
  ...chatDialect,
  adapt: (...call) => ({ ...chatDialect.adapt(...call), topK: undefined }),
  body: ({ parallel_tool_calls, top_k }) => definedOnly({ parallel_tool_calls, top_k }),
};

/** OpenAI's reasoning models reject `max_tokens`, whichever server they are reached through. */
const NEEDS_COMPLETION_TOKENS = /(^|\/)(gpt-(?!35)([5-9]|\d\d)|o\d(-|$))/i;

const completionTokensDialect: Dialect = {
  ...chatDialect,
  adapt: (...call) => ({ ...chatDialect.adapt(...call), maxOutputTokens: undefined }),
  body: ({ parallel_tool_calls, max_tokens }) =>
    definedOnly({ parallel_tool_calls, max_completion_tokens: max_tokens }),
};

/** Any server of Chat Completions, found through SERVICE_BASE_URL and SERVICE_API_KEY. */
export function compatible(service: string): Provider {
  const prefix = service.toUpperCase().replaceAll("-", "_");
  return {
    keyVariables: [`${prefix}_API_KEY`],
    urlVariable: `${prefix}_BASE_URL`,
    args: {},
    dialect: (model) => (NEEDS_COMPLETION_TOKENS.test(model) ? completionTokensDialect : chatDialect),
    async load(model) {
      const { createOpenAICompatible } = await import("@ai-sdk/openai-compatible");
      return ({ baseURL, apiKey, fetch }) =>
        createOpenAICompatible({
          // The SDK files a Gemini thought signature under this name, and sends one back only from "google".
          name: "google",
          baseURL,
          apiKey,
          fetch,
          supportsStructuredOutputs: true,
          supportedUrls: () => ({ "image/*": [/^https?:/] }),
        })(model);
    },
  };
}

export const ollama: Provider = {
  ...compatible("ollama"),
  keyOptional: true,
  defaultUrl: "http://localhost:11434/v1",
  dialect: () => ({
    ...chatDialect,
    lacks: [...chatDialect.lacks, "verbosity"],
    adapt(config, options, warnings) {
      const effort = acceptedEffort(config.reasoning_effort, { minimal: "low", xhigh: "high" }, warnings);
      return chatDialect.adapt({ ...config, reasoning_effort: effort }, options, warnings);
    },
  }),
};

export const vllm: Provider = {
  ...compatible("vllm"),
  keyOptional: true,
  dialect: () => ({ ...topKDialect, lacks: [...topKDialect.lacks, "verbosity"] }),
};
