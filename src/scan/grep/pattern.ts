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

/** Unicode mode refuses harmless escapes such as `\-`. */
function escapeOf(character: string): string {
  return /[A-Za-z0-9]/.test(character) ? `\\${character}` : `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

function unicodeClass(negation: string, members: string): string {
  // Other dialects read these as a literal "]" and as a named class. Here they would match the wrong text.
  if (members === "" && !negation) throw new Error('write "\\]" for a bracket in a class');
  if (/\[:[a-z]+:$/.test(members)) throw new Error("POSIX classes are not supported");
  let hasNonWord = false;
  const rest = members.replace(/\\(.)/gsu, (_, escaped: string) => {
    hasNonWord ||= escaped === "W";
    return escaped === "w" ? WORD_CHARACTERS : escaped === "W" ? "\\s" : escapeOf(escaped);
  });
  if (!hasNonWord) return `[${negation}${rest}]`;
  // A class cannot hold the complement of another, so `\s` kept its place and the rest is added here.
  return negation ? `(?:(?![${rest}])${WORD})` : `(?:(?!(?![${rest}])${WORD})[^])`;
}

/** JavaScript's `\w` and `\b` know only ASCII. */
function unicodeAware(source: string): string {
  return source.replace(
    /\\(.)|\[(\^?)((?:\\.|[^\\\]])*)\]|\]/gsu,
    (_, escaped?: string, negation?: string, members?: string) => {
      if (escaped !== undefined) return OUTSIDE_A_CLASS[escaped] ?? escapeOf(escaped);
      return members === undefined ? "\\]" : unicodeClass(negation ?? "", members);
    },
  );
}

export function compilePattern(pattern: unknown, options: PatternOptions): RegExp {
  if (typeof pattern !== "string" || pattern === "") {
    const hint = pattern instanceof RegExp ? " Give a regular expression as text, with { regex: true }." : "";
    throw new InputError(`grepScanner(): a pattern must be non-empty text.${hint}`);
  }
  const { regex, ignoreCase = true, wordBoundary } = options;
  const flags = ignoreCase ? "giu" : "gu";
  try {
    const source = regex ? unicodeAware(pattern) : pattern.replace(SYNTAX, "\\$&");
    // Compiled alone first, since "a)(b" would become valid inside a group.
    const alone = new RegExp(source, flags);
    return wordBoundary ? new RegExp(`(?<!${WORD})(?:${source})(?!${WORD})`, flags) : alone;
  } catch (error) {
    const reason = messageOf(error).split(": ").at(-1);
    throw new InputError(`Invalid regular expression "${pattern}": ${reason}. Patterns use JavaScript's syntax.`);
  }
}
