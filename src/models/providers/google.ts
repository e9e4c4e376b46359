import type { JSONObject } from "@ai-sdk/provider";
import type { SamplingConfig } from "../config.js";
import { googleSchemas } from "./google-schema.js";
import type { Dialect, Provider } from "./provider.js";
import { acceptedEffort, effortAndBudget, thinkingBudget } from "./reasoning.js";
import { strictTurns } from "./turns.js";

const CANNOT_THINK = /gemini-(1\.|2\.0)|gemma/;
const ALWAYS_THINKS = /-pro\b/;
const TAKES_MINIMAL = /gemini-3((\.[0-6])?-flash(?!-lite)|\.[1-5]-flash-lite)/;

function thinkingOf(model: string, config: SamplingConfig, warnings: string[]): JSONObject | undefined {
  if (CANNOT_THINK.test(model)) return undefined;
  const { reasoning_effort: effort, reasoning_summary: summary } = config;
  if (!effort || effort === "none" || model.includes("gemini-2.5")) {
    const budget = thinkingBudget(config, model.includes("-pro") ? 32_768 : 24_576);
    if (budget !== 0 || !ALWAYS_THINKS.test(model)) {
      return { thinkingBudget: budget, includeThoughts: summary !== "none" && budget !== 0 };
    }
    warnings.push("Thinking cannot be turned off for this model, so it is left at its default.");
    return { includeThoughts: summary !== "none" };
  }
  const instead = { xhigh: "high", max: "high", minimal: TAKES_MINIMAL.test(model) ? undefined : "low" } as const;
  return { thinkingLevel: acceptedEffort(effort, instead, warnings), includeThoughts: summary !== "none" };
}

export function googleDialect(model: string, safety: JSONObject = {}): Dialect {
  return {
    lacks: [
      "verbosity",
      ...(CANNOT_THINK.test(model) ? (["reasoning_effort", "reasoning_tokens", "reasoning_summary"] as const) : []),
    ],
    problem: effortAndBudget,
    adapt(config, options, warnings) {
      const { prompt, tools } = options;
      if (tools && config.parallel_tool_calls === false) warnings.push("parallel_tool_calls is not supported.");
      return {
        ...googleSchemas(options),
        prompt: strictTurns(prompt),
        providerOptions: { google: { ...safety, thinkingConfig: thinkingOf(model, config, warnings) } },
      };
    },
  };
}

export const google: Provider = {
  keyVariables: ["GOOGLE_API_KEY", "GEMINI_API_KEY"],
  urlVariable: "GOOGLE_BASE_URL",
  defaultUrl: "https://generativelanguage.googleapis.com",
  version: "v1beta",
  args: {},
  // As in Inspect: a judge has to read transcripts that the adjustable filters would block.
  dialect: (model) => googleDialect(model, { threshold: "BLOCK_NONE" }),
  async load(model) {
    const { createGoogleGenerativeAI } = await import("@ai-sdk/google");
    return ({ baseURL, apiKey, fetch }) => createGoogleGenerativeAI({ baseURL, apiKey, fetch })(model);
  },
};
