import type { Score } from "../../core/score.js";
import { withinPatternTime } from "../../core/time-limit.js";
import type { Scorer } from "../scorer.js";
import { checkOptions, checkValue, FLAG } from "../solvers/options.js";
import { compileRegex, PATTERN } from "./python-regex.js";
import { grade, replyScorer } from "./reply-scorer.js";

export interface PatternOptions {
  /** Defaults to true. */
  ignoreCase?: boolean;
  /** Every group must be a target. By default one is enough. */
  matchAll?: boolean;
}

/** Scores what a pattern captured of `reply`. */
export function scoreMatch(
  found: RegExpExecArray | null,
  reply: string,
  targets: readonly string[],
  { ignoreCase, matchAll }: PatternOptions = {},
): Score {
  if (!found) {
    const explanation = `The reply has no answer in the expected form: ${reply}`;
    return { value: grade(false), reason: "invalid_response_format", explanation };
  }
  const plain = (text: string): string => (ignoreCase === false ? text : text.toLowerCase());
  const isTarget = (group: string): boolean => targets.some((target) => plain(target) === plain(group));
  const groups = (found.length > 1 ? found.slice(1) : [found[0]]).filter((group) => group !== undefined);
  if (matchAll) {
    const isRight = groups.length > 0 && groups.every(isTarget);
    return { value: grade(isRight), answer: isRight ? targets.join("") : undefined, explanation: reply };
  }
  const hit = groups.find(isTarget);
  const answer = hit ?? (found.length <= 2 ? groups[0] : undefined);
  return { value: grade(hit !== undefined), answer, explanation: reply };
}

/** Compares the targets with the groups of the pattern's first match, or with the whole match when it has none. */
export function pattern(expression: string | RegExp, options: PatternOptions = {}): Scorer {
  checkValue("pattern()", "pattern", expression, PATTERN);
  checkOptions("pattern()", options, { ignoreCase: FLAG, matchAll: FLAG });
  const regex = compileRegex("pattern()", expression, options.ignoreCase ?? true);
  const matchIn = (reply: string): RegExpExecArray | null =>
    withinPatternTime(
      reply.length,
      () => String(expression),
      () => regex.exec(reply),
    );
  return replyScorer({ name: "pattern", options: { pattern: String(expression), ...options } }, (reply, targets) =>
    scoreMatch(matchIn(reply), reply, targets, options),
  );
}
