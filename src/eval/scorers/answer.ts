import type { Scorer } from "../scorer.js";
import { ANSWER_END, JOINER } from "../solvers/choice-labels.js";
import { checkValue, oneOf } from "../solvers/options.js";
import { scoreMatch } from "./pattern.js";
import { replyScorer } from "./reply-scorer.js";

// "A or B" is a hedge, not the answer A.
const HEDGE = String.raw`[ \t]*${JOINER}[ \t]*(?!\1)[a-z][ \t]*(?:${JOINER}|${ANSWER_END})`;
const LETTER = new RegExp(String.raw`^\s*([a-z])(?![\p{L}\p{N}_]|${HEDGE})`, "iu");
const WORD = /^\s*(\S+?)[.,;:!?]?\s*(?:\n|$)/;
const LAST_LINE = /^ANSWER\s*:\s*([^\n]+)/i;

function afterLastLabel(reply: string): string {
  const [, ...parts] = reply.split(/ANSWER\s*:/i);
  return parts.at(-1) ?? "";
}

/** What follows the first label whose answer is on the last line that has any text. */
function lastLine(reply: string): RegExpExecArray | null {
  const start = reply.trimEnd().lastIndexOf("\n");
  const label = [...reply.matchAll(/ANSWER\s*:\s*(?=\S)/gi)].find(({ index, 0: text }) => index + text.length > start);
  return label ? LAST_LINE.exec(reply.slice(label.index)) : null;
}

const READERS = {
  letter: (reply: string) => LETTER.exec(afterLastLabel(reply)),
  word: (reply: string) => WORD.exec(afterLastLabel(reply)),
  line: lastLine,
};

/** Compares the targets with the letter, word or line after the reply's last `ANSWER:`. */
export function answer(pattern: "letter" | "word" | "line"): Scorer {
  checkValue("answer()", "pattern", pattern, oneOf(...Object.keys(READERS)));
  return replyScorer({ name: "answer", options: { pattern } }, (reply, targets) =>
    scoreMatch(READERS[pattern](reply), reply, targets),
  );
}
