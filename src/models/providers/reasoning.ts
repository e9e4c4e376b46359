import type { SamplingConfig } from "../config.js";

/** Inspect's budgets, so that an effort means the same in both tools. */
const BUDGETS = { none: 0, minimal: 2048, low: 4096, medium: 10_000, high: 16_000, xhigh: 32_000, max: 32_000 };

/** Thinking tokens for a model that takes a budget. One derived from an effort stays within `most`. */
export function thinkingBudget(config: SamplingConfig, most: number): number | undefined {
  return config.reasoning_tokens ?? (config.reasoning_effort && Math.min(BUDGETS[config.reasoning_effort], most));
}

type Effort = SamplingConfig["reasoning_effort"];

/** The effort to send to a model that rejects those in `instead`. Adds to `warnings` when it is another. */
export function acceptedEffort(
  effort: Effort,
  instead: Partial<Record<NonNullable<Effort>, Effort>>,
  warnings: string[],
): Effort {
  const other = effort && instead[effort];
  if (other) warnings.push(`reasoning_effort "${effort}" was sent as "${other}".`);
  return other ?? effort;
}

export function effortAndBudget(config: SamplingConfig): string | undefined {
  const both = config.reasoning_effort != null && config.reasoning_tokens != null;
  return both ? "Set reasoning_effort or reasoning_tokens, not both." : undefined;
}
