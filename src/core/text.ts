/** Moves an index off the middle of a surrogate pair, so that a cut there breaks no character. */
export function cutPoint(text: string, index: number): number {
  const code = text.charCodeAt(index);
  return index > 0 && code >= 0xdc00 && code <= 0xdfff ? index - 1 : index;
}

/** At most `length` characters, ending in an ellipsis when some were left out. */
export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, cutPoint(text, length - 1))}…`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
