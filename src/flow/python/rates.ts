import { factsOf } from "./permits.js";
import type { PythonTask } from "./task.js";

const KINDS = {
  input: "input_tokens",
  output: "output_tokens",
  input_cache_read: "input_tokens_cache_read",
  input_cache_write: "input_tokens_cache_write",
};
/** Few enough to stay below any higher rate for long prompts. */
const TOKENS = 1000;

/** The known prices of a task's model and roles, as Inspect takes them: dollars per million tokens of each kind. */
export async function ratesOf(task: PythonTask): Promise<Record<string, Record<string, number>>> {
  const rates: Record<string, Record<string, number>> = {};
  for (const { model } of [task.lane, ...Object.values(task.roles).flat()]) {
    const facts = await factsOf(task, model);
    const rate = (field: string): number =>
      ((facts.cost({ input_tokens: 0, output_tokens: 0, total_tokens: TOKENS, [field]: TOKENS }) ?? 0) * 1e6) / TOKENS;
    if (facts.priced)
      rates[model] = Object.fromEntries(Object.entries(KINDS).map(([kind, field]) => [kind, rate(field)]));
  }
  return rates;
}
