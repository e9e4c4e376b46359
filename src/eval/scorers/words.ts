import { decimalOf } from "./numbers.js";
import { foldCase, PUNCTUATION, stripped } from "./plain-text.js";

// A hyphen parts words, unless it is the sign of a number.
const BREAK = /\s|-(?!\.?\p{Nd})|-(?<!(?:^|\s)[([{]*-)/u;
const ARTICLE = /(?<![\p{L}\p{N}_])(?:an?|the)(?![\p{L}\p{N}_])/gu;
const ANY_PUNCTUATION = new RegExp(PUNCTUATION, "g");

function withoutPunctuation(word: string): string {
  if (decimalOf(word) !== undefined) return word;
  const core = stripped(word);
  if (decimalOf(core) === undefined) return word.replace(ANY_PUNCTUATION, "");
  return word.charAt(word.indexOf(core) - 1) === "-" ? `-${core}` : core;
}

function normalised(word: string): string {
  const plain = withoutPunctuation(foldCase(word));
  return String(decimalOf(plain) ?? plain);
}

const withoutArticles = (word: string): string => word.replace(ARTICLE, " ").replace(/\s+/g, " ").trim();

function wordsOf(text: string, stopWords: readonly string[], plain: (word: string) => string): string[] {
  const stops = stopWords.map(plain);
  const kept = text
    .split(BREAK)
    .map(plain)
    .filter((word) => word !== "" && !stops.includes(word));
  return kept.flatMap((word) => word.split(" "));
}

/**
 * The words of an answer and of a target, without case, punctuation and articles. A target such as "A" keeps its
 * articles, and is then met only by an answer that has nothing else.
 */
export function comparableWords(
  answer: string,
  target: string,
  stopWords: readonly string[] = [],
): [string[], string[]] {
  const content = (text: string, stops = stopWords): string[] =>
    wordsOf(text, stops, (word) => withoutArticles(normalised(word)));
  const articles = (text: string): string[] =>
    content(text, []).length > 0 ? [] : wordsOf(text, stopWords, normalised);
  const read = content(target).length > 0 ? content : articles;
  return [read(answer), read(target)];
}
