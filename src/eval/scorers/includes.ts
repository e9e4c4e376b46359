import type { Scorer } from "../scorer.js";
import { checkOptions, FLAG } from "../solvers/options.js";
import { foldCase } from "./plain-text.js";
import { grade, replyScorer } from "./reply-scorer.js";

/** Looks for a target anywhere in the reply. Case is ignored by default. */
export function includes(options: { ignoreCase?: boolean } = {}): Scorer {
  checkOptions("includes()", options, { ignoreCase: FLAG });
  const plain = (text: string): string => (options.ignoreCase === false ? text : foldCase(text));
  return replyScorer({ name: "includes", options }, (reply, targets) => {
    const answer = plain(reply);
    return { value: grade(targets.some((target) => answer.includes(plain(target)))), answer, explanation: reply };
  });
}
