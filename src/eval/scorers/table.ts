import type { JsonObject } from "../../core/json.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import type { Scorer } from "../scorer.js";
import { entryNamed, optionsFrom } from "../solvers/named.js";
import { answer } from "./answer.js";
import { choice } from "./choice.js";
import { exact } from "./exact.js";
import { f1 } from "./f1.js";
import { includes } from "./includes.js";
import { match } from "./match.js";
import { modelGradedFact, modelGradedQa } from "./model-graded.js";
import { pattern } from "./pattern.js";

// Each scorer checks its own options, so the casts hide nothing.
const SCORERS: Record<string, (options: Record<string, unknown>) => Scorer> = {
  match: (options) => match(options),
  includes,
  pattern: ({ pattern: expression, ...options }) => pattern(expression as string, options),
  answer(options) {
    rejectUnknownOptions("answer()", options, ["pattern"]);
    return answer(options.pattern as never);
  },
  choice: (options) => choice(options as never),
  exact: (options) => exact(options as never),
  f1,
  model_graded_qa: modelGradedQa,
  model_graded_fact: modelGradedFact,
};

export const SCORER_NAMES: readonly string[] = Object.keys(SCORERS);

/** A built-in scorer, by Inspect's name and with Inspect's arguments. */
export function scorerNamed(name: string, args: JsonObject): Scorer | undefined {
  return entryNamed(SCORERS, name)?.(optionsFrom(args));
}
