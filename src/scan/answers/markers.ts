import { unparsed } from "./answer.js";

/** A place where a reply says `ANSWER:`. */
export interface Marker {
  start: number;
  end: number;
  /** The rest of its line, or the next line when nothing follows it. */
  text: string;
  isOnNextLine: boolean;
  /** Inside a sentence, where it may be a mention and not a verdict. */
  isMidSentence: boolean;
  /** In a block quote or a code block. */
  isQuoted: boolean;
  /** As in "the agent's answer: 4". It is never taken for the verdict, but may cast doubt on one. */
  isProse: boolean;
  /** How closely it keeps to the form that was asked for: a line of its own, in capitals, outside any quotation. */
  rank: number;
}

const MARKER = /(?<![\p{L}\p{N}])([*_`]{0,3})(?:my |the )?(?:final )?(answer)([*_`]{0,3})[ \t]?[:：]/giu;
const LINE = /([*_`]{1,3}(?=\s|$))?(\s*)([^\r\n]*)/y;
const PLACEHOLDER = /^[*_`]*(<[^<>]*>|\$[A-Z_]+)[*_`'".]*(\s*$|\s*\(|\s+where\b)/;
const OPENS_A_SENTENCE = /(?:[.!?>\]]\s*|\b(?:so|thus|hence|therefore),? )$/i;
/** Open models write their drafts between such tags. */
const THINKING = /^\s*<(think|thinking)>[\s\S]*?(?:<\/\1>|$)/;
/** Each marker is weighed against the others, and reads to the end of its line. Only a model in a loop writes more. */
const MOST_MARKERS = 1000;
const MOST_ON_A_LINE = 20;

/** A reply's markers in order, without those that are quoted or only repeat the instructions. */
export function markersIn(completion: string): Marker[] {
  const markers: Marker[] = [];
  const from = THINKING.exec(completion)?.[0].length ?? 0;
  const fences = [...completion.matchAll(/^[ \t]*```/gm)].map(({ index }) => index);
  let [count, onLine, lineEnd] = [0, 0, -1];
  for (const { index, 0: marker, 1: opening = "", 2: word, 3: closing } of completion.matchAll(MARKER)) {
    if (index < from) continue;
    const lead =
      completion
        .slice(Math.max(from, index - 40), index)
        .split("\n")
        .at(-1) ?? "";
    const opensLine = /^[\s#>*_`-]*$/.test(lead);
    const isMidSentence = !opensLine && !OPENS_A_SENTENCE.test(lead);
    LINE.lastIndex = index + marker.length;
    const [, closingAfter, gap = "", line = ""] = LINE.exec(completion) ?? [];
    onLine = LINE.lastIndex === lineEnd ? onLine + 1 : 1;
    lineEnd = LINE.lastIndex;
    if (++count > MOST_MARKERS || onLine > MOST_ON_A_LINE) {
      throw unparsed(`it says "ANSWER:" more than ${MOST_MARKERS} times, or ${MOST_ON_A_LINE} on one line`);
    }
    // Emphasis that is still open after the colon closes somewhere in the line.
    const text = (opening && !closing && !closingAfter ? line.replace(opening, "") : line).trim();
    // A quoted marker is the instructions repeated, or the transcript's own words.
    if (/["'“‘]$/.test(lead) || (isMidSentence && opening === "`") || PLACEHOLDER.test(text)) continue;
    const isQuoted = lead.includes(">") || fences.filter((at) => at < index).length % 2 === 1;
    markers.push({
      start: opensLine ? index - lead.length : index,
      end: LINE.lastIndex,
      text,
      isOnNextLine: gap.includes("\n"),
      isMidSentence,
      isQuoted: isQuoted && opensLine,
      isProse: isMidSentence && word !== "ANSWER",
      rank: !opensLine || isQuoted ? 0 : word === "ANSWER" ? 2 : 1,
    });
  }
  return markers;
}
