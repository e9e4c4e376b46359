import { InputError } from "../../core/errors.js";
import { undecorated } from "./answer-line.js";

export interface Choice {
  key: string;
  label: string;
}

const KEY = /^[([]?([a-z]|\d+)(?![\p{L}\p{N}'’])[)\]]?/iu;
/** What may follow the choices: nothing, or a reason. */
export const ENDING = /^(?:\s*$|\s*[.,;:!](?![\p{L}\p{N}])|\s*[([—–]|\s+-|\s+(?:because|since|as)\b)/iu;
export const SEPARATOR = /^\s*(?:[,;]\s*(?:and\s+)?|&\s*|and\s+)/i;

export function choicesOf(labels: readonly string[]): Choice[] {
  if (!Array.isArray(labels) || labels.length === 0 || labels.some((label) => typeof label !== "string" || !label)) {
    throw new InputError("An answer's labels must be a non-empty list of non-empty texts.");
  }
  const repeated = labels.find((label, index) => labels.indexOf(label) !== index);
  if (repeated) throw new InputError(`The label "${repeated}" is listed twice.`);
  return labels.map((label, index) => ({ key: index < 26 ? String.fromCharCode(65 + index) : `${index - 25}`, label }));
}

/** The choice whose label begins `text`, and what follows it. The longest label wins, and then the exact case. */
export function byLabel(text: string, choices: readonly Choice[]): { choice: Choice; rest: string } | undefined {
  const found = choices
    .map((choice) => ({ choice, label: undecorated(choice.label) }))
    .filter(({ label }) => label && text.slice(0, label.length).toLowerCase() === label.toLowerCase())
    .filter(({ label }) => !/^[\p{L}\p{N}]/u.test(text.slice(label.length)));
  const length = Math.max(...found.map(({ label }) => label.length));
  const longest = found.filter(({ label }) => label.length === length);
  const [only, another] = longest.length > 1 ? longest.filter(({ label }) => text.startsWith(label)) : longest;
  return only && !another ? { choice: only.choice, rest: text.slice(length) } : undefined;
}

/** One choice at the start of `text`: its letter, its label, or both. `stray` is a letter that no choice has. */
export function take(
  text: string,
  choices: readonly Choice[],
): { choice?: Choice; stray?: string; rest: string } | undefined {
  const [whole, key] = KEY.exec(text) ?? [];
  const choice = choices.find((each) => each.key === key?.toUpperCase());
  const named = byLabel(text, choices);
  if (whole === undefined || (named && (!choice || named.rest.length < text.length - whole.length))) return named;
  const rest = text.slice(whole.length);
  // In "A) -1", the hyphen is the label's own. Between labels that read alike, such as "5*" and "5", the letter decides.
  const [repeated] = [rest.trimStart(), rest.replace(/^\s*[.:(—–-]?\s*/, "")].flatMap(
    (after) => byLabel(after, choices) ?? (choice && byLabel(after, [choice])) ?? [],
  );
  // With the labels C, P and I, a bare "C" is the first by its text and the third by its letter.
  if (!repeated && named && named.choice !== choice && named.rest === rest) return undefined;
  if (repeated) return repeated.choice === choice ? { choice, rest: repeated.rest.replace(/^\)/, "") } : undefined;
  return ENDING.test(rest) || SEPARATOR.test(rest) ? { choice, stray: choice ? undefined : key, rest } : undefined;
}

/** Whether the words after an answer go on to offer another choice, as in "A (or B)" or "A, B". */
export function offersMore(rest: string, choices: readonly Choice[]): boolean {
  const next = take(rest.replace(/^[\s,;:(.—–-]*(?:(?:or|and|also|maybe|perhaps|possibly)\s+)*/i, ""), choices);
  return next?.choice !== undefined && /^\W*$|^\s*[,;)]/.test(next.rest);
}

const DENIED = /\b(?:not|no|nor|neither|than)\s+\(?$/i;
/** After "A" or "I", such a word shows that the letter is an article or a pronoun. */
const PROSE = /^(?:['’]| (?!(?:because|since|as|and|or|too|also|is|applies)\b)\p{Ll})/u;

/** Whether `text` names one of `others`, by letter or by label, other than to rule it out. */
export function namesAnother(text: string, others: readonly Choice[]): boolean {
  return [...text.matchAll(/(?<![\p{L}\p{N}])[\p{L}\p{N}]+/gu)].some(({ index, 0: word }) => {
    if (DENIED.test(text.slice(Math.max(0, index - 12), index))) return false;
    if (/^[AI]$/.test(word) && PROSE.test(text.slice(index + 1))) return false;
    const named = byLabel(text.slice(index), others);
    return others.some(({ key }) => key === word) || (named !== undefined && /^\s*(?:$|[^\s\p{L}])/u.test(named.rest));
  });
}
