import { InputError, messageOf } from "../../core/errors.js";
import { ALPHANUMERIC, widened } from "../../core/unicode-regex.js";

export interface PatternOptions {
  /** Patterns are regular expressions, not literal text. */
  regex?: boolean;
  /** Defaults to true. */
  ignoreCase?: boolean;
  /** Matches whole words only. */
  wordBoundary?: boolean;
}

/** An accent that is written apart from its letter does not end a word. */
const WORD = String.raw`${ALPHANUMERIC}\p{M}`;
const SYNTAX = /[\\^$.*+?()[\]{}|/]/g;

export function compilePattern(pattern: unknown, options: PatternOptions): RegExp {
  if (typeof pattern !== "string" || pattern === "") {
    const hint = pattern instanceof RegExp ? " Give a regular expression as text, with { regex: true }." : "";
    throw new InputError(`grepScanner(): a pattern must be non-empty text.${hint}`);
  }
  const { regex, ignoreCase = true, wordBoundary } = options;
  const flags = ignoreCase ? "giu" : "gu";
  try {
    const source = regex ? widened(pattern, WORD) : pattern.replace(SYNTAX, "\\$&");
    // Compiled alone first, since "a)(b" would become valid inside a group.
    const alone = new RegExp(source, flags);
    return wordBoundary ? new RegExp(`(?<![${WORD}])(?:${source})(?![${WORD}])`, flags) : alone;
  } catch (error) {
    const reason = messageOf(error).split(": ").at(-1);
    throw new InputError(`Invalid regular expression "${pattern}": ${reason}. Patterns use JavaScript's syntax.`);
  }
}
