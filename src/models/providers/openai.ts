import type { JsonObject } from "../../core/json.js";
import type { Dialect, Provider } from "./provider.js";
import { withAcceptedIds } from "./tool-ids.js";

/** As in Inspect, only the GPT models before 5 default to Chat Completions. A name never seen is taken to be new. */
function usesResponses(model: string, args: JsonObject): boolean {
  if (typeof args.responses_api === "boolean") return args.responses_api;
  return /codex/i.test(model) || !/gpt/i.test(model) || /gpt-(?!35)([5-9]|\d\d)/i.test(model);
}

export function openaiDialect(model: string, responses: boolean): Dialect {
  return {
    lacks: responses ? ["reasoning_tokens"] : ["reasoning_tokens", "reasoning_summary"],
    adapt(config, { prompt, tools }) {
      const summary = config.reasoning_summary === "none" ? undefined : config.reasoning_summary;
      const reasons = (config.reasoning_effort ?? summary) != null && !/gpt-[34]/i.test(model);
      const openai = {
        reasoningEffort: config.reasoning_effort,
        // The SDK drops reasoning settings for a name that it does not know.
        forceReasoning: reasons || undefined,
        textVerbosity: config.verbosity,
        parallelToolCalls: tools && config.parallel_tool_calls,
        strictJsonSchema: config.response_schema?.strict ?? false,
      };
      if (!responses) return { prompt: withAcceptedIds(prompt, /^.{1,40}$/), providerOptions: { openai } };
      return {
        prompt: withAcceptedIds(prompt, /^.{1,64}$/),
        providerOptions: { openai: { ...openai, reasoningSummary: summary, store: false } },
        // Responses defaults to strict tools, which makes every optional parameter required.
        tools: tools?.map((tool) => ({ ...tool, strict: false })),
      };
    },
  };
}

export const openai: Provider = {
  keyVariables: ["OPENAI_API_KEY"],
  urlVariable: "OPENAI_BASE_URL",
  defaultUrl: "https://api.openai.com/v1",
  args: { responses_api: "boolean" },
  dialect: (model, args) => openaiDialect(model, usesResponses(model, args)),
  async load(model, args) {
    const { createOpenAI } = await import("@ai-sdk/openai");
    const account = { organization: process.env.OPENAI_ORG_ID, project: process.env.OPENAI_PROJECT_ID };
    const api = usesResponses(model, args) ? "responses" : "chat";
    return ({ baseURL, apiKey, fetch }) => createOpenAI({ baseURL, apiKey, fetch, ...account })[api](model);
  },
};
