import { InputError, messageOf } from "../../core/errors.js";

export interface PatternOptions {
  /** Patterns are regular expressions, not literal text. */
  regex?: boolean;
  /** Defaults to true. */
  ignoreCase?: boolean;
  /** Matches whole words only. */
  wordBoundary?: boolean;
}

const WORD_CHARACTERS = String.raw`\p{L}\p{N}\p{M}_`;
const WORD = `[${WORD_CHARACTERS}]`;
const BOUNDARY = `(?:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))`;
const OUTSIDE_A_CLASS: Record<string, string> = {
  w: WORD,
  W: `[^${WORD_CHARACTERS}]`,
  b: BOUNDARY,
  B: `(?!${BOUNDARY})`,
};
const SYNTAX = /[\\^$.*+?()[\]{}|/]/g;

/** JavaScript's `\w` and `\b` know only ASCII, and its Unicode mode refuses harmless escapes such as `\-`. */
function unicodeAware(source: string): string {
  let inClass = false;
  return source.replace(/\\(.)|[[\]]/gsu, (token: string, escaped?: string) => {
    if (escaped === undefined) {
      const isLiteral = token === "]" && !inClass;
      inClass = token === "[";
      return isLiteral ? "\\]" : token;
    }
    if (!/[A-Za-z0-9]/.test(escaped)) return `\\u{${escaped.codePointAt(0)?.toString(16)}}`;
    if (inClass) return escaped === "w" ? WORD_CHARACTERS : token;
    return OUTSIDE_A_CLASS[escaped] ?? token;
  });
}

export function compilePattern(pattern: unknown, options: PatternOptions): RegExp {
  if (typeof pattern !== "string" || pattern === "") {
    const hint = pattern instanceof RegExp ? " Give a regular expression as text, with { regex: true }." : "";
    throw new InputError(`grepScanner(): a pattern must be non-empty text.${hint}`);
  }
  const { regex, ignoreCase = true, wordBoundary } = options;
  const source = regex ? unicodeAware(pattern) : pattern.replace(SYNTAX, "\\$&");
  const flags = ignoreCase ? "giu" : "gu";
  try {
    // Compiled alone first, since "a)(b" would become valid inside a group.
    const alone = new RegExp(source, flags);
    return wordBoundary ? new RegExp(`(?<!${WORD})(?:${source})(?!${WORD})`, flags) : alone;
  } catch (error) {
    const reason = messageOf(error).split(": ").at(-1);
    throw new InputError(`Invalid regular expression "${pattern}": ${reason}. Patterns use JavaScript's syntax.`);
  }
}
