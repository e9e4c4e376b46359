/** Python's `string.punctuation`, as a character class. */
export const PUNCTUATION = /[!-/:-@[-`{-~]/;

const PUNCTUATION_OR_SPACE = /[\t-\r -/:-@[-`{-~]/;

/** Python's `casefold`: lower case in which "ß" is "ss" and a final sigma is any sigma. The dotless i stays apart. */
export function foldCase(text: string): string {
  return text.toLowerCase().replace(/[^\p{ASCII}ı]/gu, (letter) => letter.toUpperCase().toLowerCase());
}

/** The text without the characters at both ends that `edge` matches. */
export function stripped(text: string, edge: RegExp = PUNCTUATION_OR_SPACE): string {
  let [start, end] = [0, text.length];
  while (start < end && edge.test(text.charAt(start))) start++;
  while (start < end && edge.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}
