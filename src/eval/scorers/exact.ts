import { mean } from "../../core/metrics.js";
import type { Scorer } from "../scorer.js";
import { checkOptions } from "../solvers/options.js";
import { grade, replyScorer } from "./reply-scorer.js";
import { comparableWords } from "./words.js";

/** Right when the reply has the words of a target, whatever their case, punctuation and articles. */
export function exact(options: Record<string, never> = {}): Scorer {
  checkOptions("exact()", options, {});
  return replyScorer({ name: "exact", metric: mean() }, (answer, targets) => {
    const isRight = targets.some((target) => {
      const [given, wanted] = comparableWords(answer, target);
      return wanted.length > 0 && given.join(" ") === wanted.join(" ");
    });
    return { value: grade(isRight), answer };
  });
}
