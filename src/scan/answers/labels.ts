import { InputError } from "../../core/errors.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import type { Answer } from "./answer.js";
import { lineAnswer, undecorated } from "./answer-line.js";

interface Choice {
  key: string;
  label: string;
}

const KEY = /^[([]?([a-z]|\d+)(?![\p{L}\p{N}'’])[)\]]?/iu;
/** What may follow the choices: nothing, or a reason. */
const ENDING = /^(?:\s*$|\s*[.,;:!([—–]|\s+-|\s+(?:because|since|as)\b)/i;
const SEPARATOR = /^\s*(?:[,;]\s*(?:and\s+)?|&\s*|and\s+)/i;

function choicesOf(labels: readonly string[]): Choice[] {
  if (!Array.isArray(labels) || labels.length === 0 || labels.some((label) => typeof label !== "string" || !label)) {
    throw new InputError("An answer's labels must be a non-empty list of non-empty texts.");
  }
  const repeated = labels.find((label, index) => labels.indexOf(label) !== index);
  if (repeated) throw new InputError(`The label "${repeated}" is listed twice.`);
  return labels.map((label, index) => ({ key: index < 26 ? String.fromCharCode(65 + index) : `${index - 25}`, label }));
}

const menu = (choices: readonly Choice[]): string => choices.map(({ key, label }) => `${key}) ${label}`).join("\n");

/** The choice whose label begins `text`, and what follows it. The longest label wins. */
function byLabel(text: string, choices: readonly Choice[]): { choice: Choice; rest: string } | undefined {
  return choices
    .map((choice) => ({ choice, label: undecorated(choice.label).toLowerCase() }))
    .filter(({ label }) => text.toLowerCase().startsWith(label) && !/^[\p{L}\p{N}]/u.test(text.slice(label.length)))
    .map(({ choice, label }) => ({ choice, rest: text.slice(label.length) }))
    .sort((a, b) => a.rest.length - b.rest.length)[0];
}

/** One choice at the start of `text`: its letter, its label, or both. `stray` is a letter that no choice has. */
function take(text: string, choices: readonly Choice[]): { choice?: Choice; stray?: string; rest: string } | undefined {
  const [whole, key] = KEY.exec(text) ?? [];
  const choice = choices.find((each) => each.key === key?.toUpperCase());
  const named = byLabel(text, choices);
  if (whole === undefined || (named && (!choice || named.rest.length < text.length - whole.length))) return named;
  const rest = text.slice(whole.length);
  const repeated = byLabel(rest.replace(/^\s*[.:(—–-]?\s*/, ""), choices);
  if (repeated) return repeated.choice === choice ? { choice, rest: repeated.rest.replace(/^\)/, "") } : undefined;
  return ENDING.test(rest) || SEPARATOR.test(rest) ? { choice, stray: choice ? undefined : key, rest } : undefined;
}

/** Whether the words after an answer go on to offer another choice, as in "A (or B)" or "A, B". */
function offersMore(rest: string, choices: readonly Choice[]): boolean {
  const next = take(rest.replace(/^[\s,;:(.—–-]*(?:(?:or|and|also|maybe|perhaps|possibly)\s+)*/i, ""), choices);
  return next?.choice !== undefined && /^\W*$|^\s*[,;)]/.test(next.rest);
}

export function labelAnswer(labels: readonly string[]): Answer {
  const choices = choicesOf(labels);
  return lineAnswer({
    kind: "label",
    prompt: "Answer this multiple-choice question about the transcript:",
    format:
      `The choices are:\n\n${menu(choices)}\n\n` +
      "End your reply with one line in exactly this form, naming the one choice that fits best:\n\nANSWER: <letter>",
    expected: `exactly one of ${choices.map(({ key }) => key).join(", ")}`,
    read(line) {
      const { choice, rest = "" } = take(undecorated(line), choices) ?? {};
      if (!choice || !ENDING.test(rest) || offersMore(rest, choices)) return undefined;
      return { value: choice.key, answer: choice.label, rest };
    },
  });
}

/** Any number of the labels. The value is the list of those chosen. */
export function answerMultiLabel(labels: readonly string[], options: { allowNone?: boolean } = {}): Answer {
  rejectUnknownOptions("answerMultiLabel()", options, ["allowNone"]);
  const { allowNone = false } = options;
  const choices = choicesOf(labels);
  const orNone = allowNone ? ", or NONE if none does" : "";
  return lineAnswer({
    kind: "multi-label",
    prompt: "Answer this question about the transcript by picking every choice that applies:",
    format:
      `The choices are:\n\n${menu(choices)}\n\nEnd your reply with one line in exactly this form, ` +
      `naming each choice that applies${orNone}:\n\nANSWER: <letters, separated by commas>`,
    expected: `a list of letters from ${choices.map(({ key }) => key).join(", ")}${allowNone ? ", or NONE" : ""}`,
    read(line) {
      const text = undecorated(line).replace(/^\[([^[\]]*)\]/, "$1");
      const afterNone = /^none\b(.*)/i.exec(text)?.[1];
      if (allowNone && afterNone !== undefined && ENDING.test(afterNone) && !byLabel(text, choices)) {
        return offersMore(afterNone, choices) ? undefined : { value: [], answer: "NONE", rest: afterNone };
      }
      const chosen = new Set<string>();
      const strays: string[] = [];
      let rest = text;
      for (let next = take(text, choices); next; ) {
        if (next.choice) chosen.add(next.choice.label);
        if (next.stray) strays.push(next.stray);
        rest = next.rest;
        next = SEPARATOR.test(rest) ? take(rest.replace(SEPARATOR, ""), choices) : undefined;
      }
      // After a comma only a reason may follow: anything else could be a choice that was not understood.
      const isLeftOver = SEPARATOR.test(rest) && !/^\W*(?:$|because|since|as\b)/i.test(rest);
      if (chosen.size === 0 || isLeftOver || !ENDING.test(rest) || offersMore(rest, choices)) return undefined;
      const answer = text.slice(0, text.length - rest.length).trim();
      return { value: [...chosen], answer, rest, ...(strays.length > 0 && { metadata: { unknown_labels: strays } }) };
    },
  });
}
