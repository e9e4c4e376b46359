import { rejectUnknownOptions } from "../../core/suggest.js";
import type { Answer } from "./answer.js";
import { beforeReason, lineAnswer, undecorated } from "./answer-line.js";
import { byLabel, type Choice, choicesOf, ENDING, namesAnother, offersMore, SEPARATOR, take } from "./choices.js";

/** Lists the choices. Where a label could be taken for another's letter, only the two together are certain. */
function menu(choices: readonly Choice[]): string {
  const clashes = choices.find((choice) => take(choice.key, choices)?.choice !== choice);
  const both = clashes
    ? `\n\nWrite a choice's letter and then its text, as in "${clashes.key}) ${clashes.label}".`
    : "";
  return `The choices are:\n\n${choices.map(({ key, label }) => `${key}) ${label}`).join("\n")}${both}`;
}

export function labelAnswer(labels: readonly string[]): Answer {
  const choices = choicesOf(labels);
  return lineAnswer({
    kind: "label",
    prompt: "Answer this multiple-choice question about the transcript:",
    format:
      `${menu(choices)}\n\n` +
      "End your reply with one line in exactly this form, naming the one choice that fits best:\n\nANSWER: <letter>",
    expected: `exactly one of ${choices.map(({ key }) => key).join(", ")}`,
    read(line) {
      const { choice, rest = "" } = take(undecorated(line), choices) ?? {};
      if (!choice || !ENDING.test(rest) || offersMore(rest, choices)) return undefined;
      if (
        namesAnother(
          beforeReason(rest),
          choices.filter((each) => each !== choice),
        )
      )
        return undefined;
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
      `${menu(choices)}\n\nEnd your reply with one line in exactly this form, ` +
      `naming each choice that applies${orNone}:\n\nANSWER: <letters, separated by commas>`,
    expected: `a list of letters from ${choices.map(({ key }) => key).join(", ")}${allowNone ? ", or NONE" : ""}`,
    read(line) {
      const text = undecorated(line)
        .replace(/^\[\s*\]/, "NONE")
        .replace(/^\[([^[\]]*)\]/, "$1");
      const afterNone = /^none\b(?: of (?:the above|these|them))?(.*)/i.exec(text)?.[1];
      if (allowNone && afterNone !== undefined && ENDING.test(afterNone) && !byLabel(text, choices)) {
        const isUnsure = offersMore(afterNone, choices) || namesAnother(beforeReason(afterNone), choices);
        return isUnsure ? undefined : { value: [], answer: "NONE", rest: afterNone };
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
      // A reason may be followed by a further choice with a reason of its own.
      if (
        namesAnother(
          rest,
          choices.filter(({ label }) => !chosen.has(label)),
        )
      )
        return undefined;
      const answer = text.slice(0, text.length - rest.length).trim();
      return { value: [...chosen], answer, rest, ...(strays.length > 0 && { metadata: { unknown_labels: strays } }) };
    },
  });
}
