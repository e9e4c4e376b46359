import type { Parsed } from "../../core/errors.js";
import { stripped } from "./plain-text.js";

const WORDS = new Map(Object.entries({ correct: "C", partial: "P", incorrect: "I" }));
const GAP = String.raw`[\s\u200b-\u200f\u2060\u2063]*`;
const EMPHASIS = "[*_`]*";
const LABEL = String.raw`(?<![\p{L}\p{N}]_*)GRADE`;
const OPENING = String.raw`${GAP}[*_\x60[(]*`;
const WITH_COLON = String.raw`${LABEL}${EMPHASIS}${GAP}[:=：](?:[*_\x60]+(?=\s))?`;
const AS_HEADING = String.raw`(?<![^\n])#{1,6}[ \t]+${EMPHASIS}GRADE${EMPHASIS}[ \t]*(?=\r?\n${OPENING}\p{L}+[*_\x60\])]*[ \t.]*(?:\r?\n|$))`;
const VERDICT = new RegExp(String.raw`(?:${WITH_COLON}|${AS_HEADING})(?=${OPENING}([\p{L}\p{N}_]*))`, "giu");
/** A line such as "GRADE - I" or "GRADE (final): I". It is no verdict, but it casts doubt on one before it. */
const AFTERTHOUGHT = /^[ \t*_#>`]*GRADE[ \t]*(?:\([^()\n]*\)|[^\w\s(])[^\w\n]*([a-z]+)[^\w\n]*$/gim;

function letterOf(word = ""): string | undefined {
  const plain = stripped(word, /_/).toLowerCase();
  return WORDS.get(plain) ?? (/^[a-z]$/.test(plain) ? plain.toUpperCase() : undefined);
}

/** Rewords each verdict in text that is to be graded, so that a grader's quotation of it is not read as its own. */
export function withoutVerdicts(text: string): string {
  return text.replace(VERDICT, (label: string, word: string) => {
    // Prose and code, such as `grade = mean(marks)`, must reach the grader as they were written.
    const isVerdict = ["C", "P", "I"].includes(letterOf(word) ?? "") || /GRADE[^=]*$/.test(label);
    return isVerdict ? label.replace(/grade/i, "$& as quoted") : label;
  });
}

/** The letter of a reply's last `GRADE:`, when it is one of `offered`. */
export function verdictIn(reply: string, offered: readonly string[]): Parsed<string> {
  const last = [...reply.matchAll(VERDICT)].at(-1);
  if (!last) return { ok: false, problem: "gave no grade" };
  const value = letterOf(last[1]);
  if (!value || !offered.includes(value))
    return { ok: false, problem: `gave a grade other than ${offered.join(", ")}` };
  const later = [...reply.slice(last.index).matchAll(AFTERTHOUGHT)].flatMap(([, word]) => letterOf(word) ?? []);
  return (later.at(-1) ?? value) === value ? { ok: true, value } : { ok: false, problem: "gave two grades" };
}

/** The first group of a task's own pattern, at its first match. */
export function patternVerdictIn(reply: string, pattern: RegExp, submission: string): Parsed<string> {
  const gradesIn = (text: string): (string | undefined)[] =>
    [...text.matchAll(new RegExp(pattern, `${pattern.flags}g`))].map(([, grade]) => grade);
  const [value, ...others] = gradesIn(reply);
  if (value === undefined) return { ok: false, problem: "gave no grade" };
  const mayBeQuoted = others.some((other) => other !== value) && gradesIn(submission).includes(value);
  return mayBeQuoted ? { ok: false, problem: "gave two grades, of which the submission has one" } : { ok: true, value };
}
