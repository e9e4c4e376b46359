import type { Scorer } from "../scorer.js";
import { checkOptions, FLAG, oneOf } from "../solvers/options.js";
import { numberOf, sameNumber } from "./numbers.js";
import { foldCase, stripped } from "./plain-text.js";
import { grade, replyScorer } from "./reply-scorer.js";

type Location = "begin" | "end" | "any" | "exact";

export interface MatchOptions {
  /** Defaults to "end". */
  location?: Location;
  /** Defaults to true. */
  ignoreCase?: boolean;
  /** Compares numbers by value, whatever currency signs and separators they have. */
  numeric?: boolean;
}

const ENCLOSING = /[!?:;()[\]{}'"`！？：；（）［］｛｝＇＂｀。「」『』【】]/;

const withoutMarks = (text: string): string => text.replace(/\\?[$£€,*_]/g, "").replace(/\.(?!\p{Nd})/gu, "");

function matchNumber(reply: string, target: string, location: Location): { isRight: boolean; answer?: string } {
  if (location === "exact") return { isRight: sameNumber(reply, target) };
  const words = reply.split(/\s+/).map((word) => stripped(word, ENCLOSING));
  const isNumber = (word: string): boolean => numberOf(word) !== undefined;
  const answer =
    location === "end"
      ? words.findLast(isNumber)
      : words.find(location === "any" ? (word) => sameNumber(word, target) : isNumber);
  return { isRight: answer !== undefined && sameNumber(answer, target), answer };
}

/** With `numeric`, a target such as "5 km" is not found within "25 km". */
function matchText(reply: string, target: string, location: Location, numeric: boolean): boolean {
  if (location === "exact") return reply === target;
  const standsAt = (start: number): boolean => {
    if (start < 0 || !reply.startsWith(target, start)) return false;
    const [before, after] = [reply.slice(0, start), reply.slice(start + target.length)];
    const runsBack = /^\p{Nd}/u.test(target) && /\p{Nd}[.,]?$/u.test(before.slice(-3));
    const runsOn = /\p{Nd}$/u.test(target) && /^[.,]?\p{Nd}/u.test(after);
    return !numeric || !(runsBack || runsOn);
  };
  if (location !== "any") return standsAt(location === "begin" ? 0 : reply.length - target.length);
  for (let at = reply.indexOf(target); at >= 0; at = reply.indexOf(target, at + 1)) if (standsAt(at)) return true;
  return false;
}

/** Looks for a target at the end of the reply, or where `location` says. Punctuation at both ends is ignored. */
export function match(options?: MatchOptions): Scorer;
export function match(location: Location, options?: Omit<MatchOptions, "location">): Scorer;
export function match(first: Location | MatchOptions = {}, rest: MatchOptions = {}): Scorer {
  const options = typeof first === "string" ? { location: first, ...rest } : first;
  checkOptions("match()", options, {
    location: oneOf("begin", "end", "any", "exact"),
    ignoreCase: FLAG,
    numeric: FLAG,
  });
  const [location, numeric] = [options.location ?? "end", options.numeric ?? false];
  const plain = (text: string): string => (options.ignoreCase === false ? text.trim() : foldCase(text.trim()));

  function compare(reply: string, given: string): { isRight: boolean; answer?: string } {
    const target = numeric ? withoutMarks(given) : given;
    const number = stripped(target, ENCLOSING);
    if (numeric && numberOf(number) !== undefined) return matchNumber(withoutMarks(reply), number, location);
    // A target that is all punctuation would otherwise be empty, and match any reply.
    const [text, sought] = stripped(target) ? [stripped(reply), stripped(target)] : [reply, given];
    return { isRight: matchText(text, sought, location, numeric) };
  }

  return replyScorer({ name: "match", options }, (reply, targets) => {
    const text = plain(reply);
    const outcomes = targets.map((target) => compare(text, plain(target)));
    const outcome = outcomes.find(({ isRight }) => isRight) ?? outcomes.at(-1);
    return { value: grade(outcome?.isRight ?? false), answer: outcome?.answer ?? reply.trim(), explanation: reply };
  });
}
