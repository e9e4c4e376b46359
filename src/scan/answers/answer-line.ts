import { InputError, type Parsed } from "../../core/errors.js";
import { canonicalJson } from "../../core/json.js";
import { shorten } from "../../core/text.js";
import { withCites } from "../render/cites.js";
import type { Result } from "../result.js";
import { type Answer, type AnswerKind, rejectCutOff, toFloat, unparsed } from "./answer.js";
import { type Marker, markersIn } from "./markers.js";

/** What an answer line says, and the words that follow the answer on that line. */
type Reading = Pick<Result, "value" | "answer" | "metadata"> & { rest?: string };

export interface LineAnswer {
  kind: AnswerKind;
  prompt: string;
  format: string;
  /** What the line must hold, for telling the model after it failed to. */
  expected: string;
  read(text: string): Reading | undefined;
}

const WORDY = /[\p{L}\p{N}]/u;
const RETRACTION =
  /(?:^|[.,;:!(—–\n-])(?:[^\S\n]|[*_])*(?:but |no )?(?:wait|actually|correction|on (?:second thought|reflection)|I mean|scratch that)\b/i;
/** What takes the certainty out of an answer, when it comes right after it. */
const HEDGE =
  /^\W*(?:(?:but )?(?:or|maybe|perhaps|possibly|except|unless|(?:only )?if|not really|unknown|unclear|unsure|(?:insufficient|not enough) (?:info|information|context|data))\b|(?:(?:I|it|this) )?(?:cannot|can't|(?:am )?unable to) (?:be )?(?:determin|tell|told|say|judge|know))/i;

/** The words after an answer, up to the reason that is given for it. */
export function beforeReason(rest: string): string {
  return rest.split(/\b(?:because|since|as)\b/i)[0] ?? "";
}

/** A line's text without Markdown emphasis, quotes or LaTeX wrapping. */
export function undecorated(text: string): string {
  return text
    .replace(/\\(?:boxed|text|textbf)\{([^{}]*)\}/g, "$1")
    .replace(/^\$(.+)\$(\.?)$/, "$1$2")
    .replace(/(?<![\d*])\*+|\*+(?![\d*])|[`"“”]|(?<![\p{L}\p{N}])['_]+|['_]+(?![\p{L}\p{N}])/gu, "")
    .trim();
}

/** Why a reading cannot be trusted, given the rest of the reply. */
function doubtAbout(
  answer: LineAnswer,
  reading: Reading,
  marker: Marker,
  others: Marker[],
  below: string,
): string | false {
  const { value, rest = "" } = reading;
  const differs = (other?: Reading): boolean => !other || canonicalJson(other.value) !== canonicalJson(value);
  const rivals = others.filter(({ start, rank, text, isProse }) => {
    if (start > marker.start) return !isProse || (answer.kind !== "string" && answer.read(text));
    // An earlier answer is a draft, unless each line could be one of several labels.
    return answer.kind === "multi-label" && rank === marker.rank && answer.read(text);
  });
  if (rivals.some(({ text }) => differs(answer.read(text)))) return "it gives two different answers";
  if (marker.isOnNextLine && WORDY.test(below)) return 'the answer is not on the line of "ANSWER:"';
  if (marker.isMidSentence && WORDY.test(rest)) return '"ANSWER:" does not begin a line';
  if (marker.isQuoted && WORDY.test(below)) return 'its "ANSWER:" is in a quotation';
  if (answer.kind === "string") return false;
  if (HEDGE.test(rest) || RETRACTION.test(rest + below)) return "it takes back or qualifies its answer";
  const nextLine = answer.read(/^[\s*-]*(.*)/.exec(below)?.[1] ?? "");
  return nextLine !== undefined && differs(nextLine) && "its answer goes on past the end of the line";
}

function parse(answer: LineAnswer, completion: string): Parsed<Result> {
  const all = markersIn(completion);
  // Free text may itself hold the word.
  const isInside = ({ start }: Marker): boolean =>
    all.some((outer) => !outer.isProse && outer.start < start && start < outer.end);
  const markers = answer.kind === "string" ? all.filter((each) => !isInside(each)) : all;
  const marker = markers
    .filter(({ isProse }) => !isProse)
    .toSorted((a, b) => a.rank - b.rank)
    .at(-1);
  if (!marker) return { ok: false, problem: 'it has no line that begins with "ANSWER:"' };
  const reading = answer.read(marker.text);
  if (!reading) return { ok: false, problem: `"${shorten(marker.text, 80)}" is not ${answer.expected}` };
  const below = completion.slice(marker.end);
  const problem = doubtAbout(answer, reading, marker, markers, below);
  if (problem) return { ok: false, problem };
  const { rest = "", ...found } = reading;
  const after = (WORDY.test(rest) ? rest.replace(/^[\s,.;:!)—–-]+/, "") : "") + below;
  const parts = [completion.slice(0, marker.start).trim(), WORDY.test(after) ? after.trim() : ""];
  return { ok: true, value: { ...found, explanation: parts.filter(Boolean).join("\n\n") } };
}

/** An answer given on a last line, `ANSWER: ...`. The rest of the reply is its explanation. */
export function lineAnswer(answer: LineAnswer): Answer {
  const { kind, prompt, format } = answer;
  return {
    kind,
    prompt,
    format,
    resultForAnswer(output, extractReferences, valueToFloat) {
      if (valueToFloat && kind === "multi-label")
        throw new InputError('"valueToFloat" does not apply to a list of labels.');
      rejectCutOff(output);
      const parsed = parse(answer, output.completion);
      if (!parsed.ok) throw unparsed(parsed.problem);
      return toFloat(withCites(parsed.value, [output.completion], extractReferences), valueToFloat);
    },
  };
}
