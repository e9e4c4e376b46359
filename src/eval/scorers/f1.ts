import { z } from "zod";
import { mean } from "../../core/metrics.js";
import type { Scorer } from "../scorer.js";
import { checkOptions, FUNCTION } from "../solvers/options.js";
import { replyScorer } from "./reply-scorer.js";
import { toPlaces } from "./rounding.js";
import { comparableWords } from "./words.js";

export interface F1Options {
  /** Takes the answer out of the reply. */
  answerFn?: (reply: string) => string;
  stopWords?: readonly string[];
}

function overlap([given, wanted]: [string[], string[]]): number {
  const left = new Map<string, number>();
  for (const word of wanted) left.set(word, (left.get(word) ?? 0) + 1);
  let shared = 0;
  for (const word of given) {
    const count = left.get(word) ?? 0;
    if (count > 0) shared++;
    left.set(word, count - 1);
  }
  const [precision, recall] = [shared / given.length, shared / wanted.length];
  return shared === 0 ? 0 : (2 * precision * recall) / (precision + recall);
}

/** The F1 of the words that the reply shares with its nearest target, to two places. */
export function f1(options: F1Options = {}): Scorer {
  checkOptions("f1()", options, { answerFn: FUNCTION, stopWords: ["a list of words", z.array(z.string())] });
  return replyScorer({ name: "f1", options, metric: mean() }, (reply, targets) => {
    const answer = options.answerFn ? options.answerFn(reply) : reply;
    if (typeof answer !== "string") throw new TypeError('f1(): "answerFn" must return text.');
    const overlaps = targets.map((target) => overlap(comparableWords(answer, target, options.stopWords ?? [])));
    return { value: toPlaces(Math.max(...overlaps), 2), answer };
  });
}
