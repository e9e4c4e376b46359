// The underscore is in the middle, where no hyphen beside a `\w` can make a range of it.
/** What `\w` matches in Python. */
export const ALPHANUMERIC = String.raw`\p{L}_\p{N}`;

/** Unicode mode refuses harmless escapes such as `\-`. */
function escapeOf(character: string): string {
  return /[A-Za-z0-9]/.test(character) ? `\\${character}` : `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

function widenedClass(negation: string, members: string, word: string): string {
  // Other dialects read these as a literal "]" and as a named class. Here they would match the wrong text.
  if (members === "" && !negation) throw new Error('write "\\]" for a bracket in a class');
  if (/\[:[a-z]+:$/.test(members)) throw new Error("POSIX classes are not supported");
  let hasNonWord = false;
  const rest = members.replace(/\\([wWdDsS])(-?)|\\(.)/gsu, (_, set?: string, hyphen?: string, escaped = "") => {
    if (set === undefined) return escapeOf(escaped);
    hasNonWord ||= set === "W";
    // As outside Unicode mode, the hyphen of `[\w-.]` is itself.
    return (set === "w" ? word : set === "W" ? "\\s" : `\\${set}`) + (hyphen ? "\\-" : "");
  });
  if (!hasNonWord) return `[${negation}${rest}]`;
  // A class cannot hold the complement of another, so `\s` kept its place and the rest is added here.
  return negation ? `(?:(?![${rest}])[${word}])` : `(?:(?!(?![${rest}])[${word}])[^])`;
}

/** A source for the `u` flag, whose `\w` and `\b` go by the characters `word`. JavaScript's know only ASCII. */
export function widened(source: string, word: string): string {
  const boundary = `(?:(?<=[${word}])(?![${word}])|(?<![${word}])(?=[${word}]))`;
  const sets: Record<string, string> = { w: `[${word}]`, W: `[^${word}]`, b: boundary, B: `(?!${boundary})` };
  return source.replace(
    /\\(.)|\[(\^?)((?:\\.|[^\\\]])*)\]|\]/gsu,
    (_, escaped?: string, negation?: string, members?: string) => {
      if (escaped !== undefined) return sets[escaped] ?? escapeOf(escaped);
      return members === undefined ? "\\]" : widenedClass(negation ?? "", members, word);
    },
  );
}
