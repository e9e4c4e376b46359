import type { Parsed } from "../../core/errors.js";
import { canonicalJson } from "../../core/json.js";
import { shorten } from "../../core/text.js";
import { UnparsedAnswerError } from "../errors.js";
import { withCites } from "../render/cites.js";
import type { Result } from "../result.js";
import { type Answer, type AnswerKind, toFloat } from "./answer.js";

/** What an answer line says, and the words that follow the answer on that line. */
export type Reading = Pick<Result, "value" | "answer" | "metadata"> & { rest?: string };

export interface LineAnswer {
  kind: AnswerKind;
  prompt: string;
  format: string;
  /** What the line must hold, for telling the model after it failed to. */
  expected: string;
  read(text: string): Reading | undefined;
}

interface Marker {
  start: number;
  end: number;
  text: string;
  /** At the start of a line or in capitals, unlike the "answer:" of a sentence. */
  deliberate: boolean;
}

const MARKER = /(?<![\p{L}\p{N}])[*_`]{0,3}(?:final )?(answer)[*_`]{0,3}[ \t]?[:：]/giu;
const LINE = /(?:[*_`]{1,3}(?=\s|$))?\s*([^\r\n]*)/y;
const PLACEHOLDER = /^[*_`]*(<[^<>]*>|\$[A-Z_]+)[*_`'".]*(\s*$|\s*\(|\s+where\b)/;

function markersIn(completion: string, wholeLines: boolean): Marker[] {
  const markers: Marker[] = [];
  for (const { index, 0: marker, 1: word } of completion.matchAll(MARKER)) {
    if (wholeLines && markers.at(-1)?.deliberate && index < (markers.at(-1)?.end ?? 0)) continue;
    const lead =
      completion
        .slice(Math.max(0, index - 40), index)
        .split("\n")
        .at(-1) ?? "";
    const opensLine = /^[\s#>*_`-]*$/.test(lead);
    LINE.lastIndex = index + marker.length;
    const text = LINE.exec(completion)?.[1]?.trim() ?? "";
    // A quoted marker is the instructions repeated, or the transcript's own words.
    if (/["'“‘]$/.test(lead) || PLACEHOLDER.test(text)) continue;
    const start = opensLine ? index - lead.length : index;
    markers.push({ start, end: LINE.lastIndex, text, deliberate: opensLine || word === "ANSWER" });
  }
  return markers;
}

/** A line's text without Markdown emphasis, quotes or LaTeX wrapping. */
export function undecorated(text: string): string {
  return text
    .replace(/\\(?:boxed|text|textbf)\{([^{}]*)\}/g, "$1")
    .replace(/^\$(.+)\$(\.?)$/, "$1$2")
    .replace(/(?<!\d)\*|\*(?!\d)|[`"“”]|(?<![\p{L}\p{N}])['_]+|['_]+(?![\p{L}\p{N}])/gu, "")
    .trim();
}

function parse(answer: LineAnswer, completion: string): Parsed<Result> {
  const isFreeText = answer.kind === "string";
  const markers = markersIn(completion, isFreeText);
  const marker = markers.findLast(({ deliberate }) => deliberate) ?? markers.at(-1);
  if (!marker) return { ok: false, problem: 'it has no line that begins with "ANSWER:"' };
  const reading = answer.read(marker.text);
  if (!reading) return { ok: false, problem: `"${shorten(marker.text, 80)}" is not ${answer.expected}` };
  const { rest = "", ...found } = reading;
  const afterthoughts = isFreeText ? [] : markers.filter(({ start }) => start > marker.start);
  const differs = (other?: Reading): boolean => !!other && canonicalJson(other.value) !== canonicalJson(found.value);
  if (afterthoughts.some(({ text }) => differs(answer.read(text)))) {
    return { ok: false, problem: "it gives two different answers" };
  }
  const after = (/[\p{L}\p{N}]/u.test(rest) ? rest.replace(/^[\s,.;:!)—–-]+/, "") : "") + completion.slice(marker.end);
  const parts = [completion.slice(0, marker.start).trim(), /[\p{L}\p{N}]/u.test(after) ? after.trim() : ""];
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
        throw new TypeError("valueToFloat does not apply to a list of labels.");
      // What a cut-off reply holds may be a draft, or half a number.
      const isCutOff = output.choices[0]?.stop_reason === "max_tokens";
      const parsed: Parsed<Result> = isCutOff
        ? { ok: false, problem: "it was cut off at the token limit" }
        : parse(answer, output.completion);
      if (!parsed.ok)
        throw new UnparsedAnswerError(`The reply has no usable answer: ${parsed.problem}.`, parsed.problem);
      return toFloat(withCites(parsed.value, [output.completion], extractReferences), valueToFloat);
    },
  };
}
