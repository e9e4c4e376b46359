import type { JSONObject, LanguageModelV3CallOptions } from "@ai-sdk/provider";
import { isRecord } from "../../core/json.js";
import type { SamplingConfig } from "../config.js";
import type { Dialect, Provider } from "./provider.js";
import { acceptedEffort, effortAndBudget, thinkingBudget } from "./reasoning.js";
import { withAcceptedIds } from "./tool-ids.js";
import { strictTurns } from "./turns.js";

const CANNOT_THINK = /claude-3-(?!7)/;
/** Later models choose their own budget, guided by an effort. */
const TAKES_BUDGET = /claude-(3-7|[a-z]+-4(-[015])?(-\d{8}|-latest|@|$))/;
const REJECTS_BUDGET = /claude-[a-z]+-(4-[7-9]|[5-9])\b/;
const LACKS_XHIGH = /claude-[a-z]+-4-6\b/;
/** These write 32,000 tokens at most, thinking included. */
const SHORT_OUTPUT = /claude-opus-4(-[01])?(-\d{8}|@|$)/;
const LEAST_BUDGET = 1024;

function budgetOf(model: string, config: SamplingConfig): number | undefined {
  if (!TAKES_BUDGET.test(model)) return config.reasoning_tokens;
  return thinkingBudget(config, SHORT_OUTPUT.test(model) ? 24_000 : 32_000);
}

function thinkingOf({ reasoning_effort: effort }: SamplingConfig, budget: number | undefined): JSONObject {
  if (budget) return { thinking: { type: "enabled", budgetTokens: budget } };
  if (budget === 0 || effort === "none") return { thinking: { type: "disabled" } };
  if (!effort) return {};
  return { thinking: { type: "adaptive", display: "summarized" }, effort: effort === "minimal" ? "low" : effort };
}

/** The SDK adds the thinking budget to this, whereas `max_tokens` covers both. Undefined is the model's limit. */
function answerTokens(model: string, config: SamplingConfig, budget = 0): number | undefined {
  if (config.max_tokens != null) return config.max_tokens - budget;
  if (CANNOT_THINK.test(model)) return 4096;
  if (SHORT_OUTPUT.test(model)) return undefined;
  return !budget && (config.reasoning_effort === "xhigh" || config.reasoning_effort === "max") ? 64_000 : 32_000;
}

/** The API can reject a forced tool while thinking is on, so the tool is offered instead. */
function unforced(
  { tools, toolChoice }: LanguageModelV3CallOptions,
  warnings: string[],
): Partial<LanguageModelV3CallOptions> {
  if (toolChoice?.type !== "tool" && toolChoice?.type !== "required") return {};
  warnings.push("A tool cannot be forced while thinking is on, so the model may answer without it.");
  return {
    toolChoice: { type: "auto" },
    tools: tools?.filter(({ name }) => toolChoice.type === "required" || name === toolChoice.toolName),
  };
}

export function anthropicDialect(model: string): Dialect {
  return {
    lacks: [
      "verbosity",
      "reasoning_summary",
      ...(CANNOT_THINK.test(model) ? (["reasoning_effort", "reasoning_tokens"] as const) : []),
    ],
    problem(config) {
      const budget = budgetOf(model, config);
      if (budget && REJECTS_BUDGET.test(model)) return "It takes no reasoning_tokens. Set reasoning_effort instead.";
      if (budget && budget < LEAST_BUDGET) return `reasoning_tokens must be 0, or at least ${LEAST_BUDGET}.`;
      if (budget && config.max_tokens != null && config.max_tokens <= budget) {
        return `max_tokens includes thinking, so raise it above the thinking budget of ${budget}.`;
      }
      return effortAndBudget(config);
    },
    adapt(asked, options, warnings) {
      const effort = acceptedEffort(asked.reasoning_effort, LACKS_XHIGH.test(model) ? { xhigh: "high" } : {}, warnings);
      const config = { ...asked, reasoning_effort: effort };
      const budget = budgetOf(model, config);
      const reasoning = thinkingOf(config, budget);
      const thinking = config.extra_body?.thinking ?? reasoning.thinking;
      const serial = config.parallel_tool_calls === false || undefined;
      return {
        prompt: withAcceptedIds(strictTurns(options.prompt), /^[\w-]+$/),
        maxOutputTokens: answerTokens(model, config, budget),
        providerOptions: { anthropic: { ...reasoning, disableParallelToolUse: serial } },
        ...(isRecord(thinking) && thinking.type !== "disabled" && unforced(options, warnings)),
      };
    },
  };
}

export const anthropic: Provider = {
  keyVariables: ["ANTHROPIC_API_KEY", "ANTHROPIC_AUTH_TOKEN"],
  urlVariable: "ANTHROPIC_BASE_URL",
  defaultUrl: "https://api.anthropic.com",
  version: "v1",
  args: {},
  dialect: anthropicDialect,
  async load(model) {
    const { createAnthropic } = await import("@ai-sdk/anthropic");
    return ({ baseURL, apiKey, keyVariable, fetch }) => {
      const key = keyVariable === "ANTHROPIC_AUTH_TOKEN" ? { authToken: apiKey } : { apiKey };
      return createAnthropic({ baseURL, fetch, ...key })(model);
    };
  },
};
