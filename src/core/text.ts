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

/** Control characters can command a terminal, and the marks of direction can reorder what it shows. */
const UNPRINTABLE = /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu;

export const printable = (text: string): string => text.replace(UNPRINTABLE, "\ufffd");

/** Printable, and unable to pass for a line or a column of its own. */
export const printableLine = (text: string): string => printable(text.replace(/\r\n|[\n\t\u2028\u2029]/g, " "));

/** Printable with nothing lost: in JSON and in YAML's quotes, the escape means the same character. */
export function withControlsEscaped(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** What a POSIX shell reads as one word, with nothing expanded. */
export function shellWord(text: string): string {
  return /^(?!=)[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** The same, for a command that is printed for the user to paste. */
export function pastedWord(text: string): string {
  const word = shellWord(text);
  // cmd.exe knows no single quotes.
  if (process.platform === "win32" && word !== text && !/["$`%!]|\\$/.test(text)) return `"${text}"`;
  const inOctal = (mark: string): string => [...Buffer.from(mark)].map((byte) => `\\${byte.toString(8)}`).join("");
  return word.replace(/\P{ASCII}|\p{Cc}/gu, (mark) => (printableLine(mark) === mark ? mark : `'$'${inOctal(mark)}''`));
}

/** With commas. A small count does without the locale's tables, which are slow to load. */
export function counted(count: number): string {
  return Number.isInteger(count) && Math.abs(count) < 1000 ? String(count) : count.toLocaleString("en-US");
}
