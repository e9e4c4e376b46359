// Bytes 0x80 to 0x9F. Some Node releases decode "windows-1252" as Latin-1, which lacks them.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function fromWindows1252(bytes: Buffer): string {
  return bytes.toString("latin1").replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

const CAPITAL = "[À-ÖØ-ÞŠŒŽŸ]";
const ACCENTED = "[À-ÖØ-öø-ÿŠŒŽŸšœž]";
const LETTER = "[A-Za-zÀ-ÖØ-öø-ÿŠŒŽŸšœž]";
const RARE = "[†‡‰¢¤¥¦¨¬¯±¶¸¹¼½¾÷]";
const BEYOND_ASCII = String.raw`[^\0-\x7f\xa0]`;

/** What Western text does not hold, and text in another code page soon does when it is read as Windows-1252. */
const FOREIGN = new RegExp(
  [
    "[\x81\x8d\x8f\x90\x9d]",
    `${ACCENTED}{4}`,
    // A rule or a row of dots repeats one sign.
    String.raw`(${BEYOND_ASCII})(?!\1)${BEYOND_ASCII}{4}`,
    // The first bytes of Japanese kana, and of many kanji.
    String.raw`[ƒˆ˜][^\s\d]|‚${BEYOND_ASCII}‚|[‰†‡]${LETTER}`,
    `${RARE}${ACCENTED}|${ACCENTED}${RARE}`,
    // Central European letters, as signs inside a word.
    `${LETTER}[³¹¿¡£¥¯¼¾]${LETTER}`,
    // An escape, as in "\nÉcole", is no part of the word.
    String.raw`(?<!\\)[a-zà-öø-ÿšœž]${CAPITAL}|${ACCENTED}{2}[‹•–—]${BEYOND_ASCII}`,
  ].join("|"),
);

/** Where text that was read as Windows-1252 shows that it is something else, or -1. */
export const foreignAt = (text: string): number => text.search(FOREIGN);

/** A file that was taken for Windows-1252, which no file can prove, and the first characters that rest on that. */
interface Guess {
  path: string;
  characters: string;
}

let listener: ((guess: Guess) => void) | undefined;
const told = new Set<string>();

/** `listen` hears of each file once. */
export function onGuess(listen: typeof listener): void {
  listener = listen;
}

export function noteGuess(path: string, text: string): void {
  if (!listener || told.has(path)) return;
  told.add(path);
  listener({ path, characters: /[^\0-\x7f]{1,8}/.exec(text)?.[0] ?? "" });
}
