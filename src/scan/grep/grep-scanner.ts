import { InputError } from "../../core/errors.js";
import { withEventIds, withMessageIds } from "../../core/ids.js";
import { isRecord } from "../../core/json.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { cutPoint, shorten } from "../../core/text.js";
import { withinPatternTime } from "../../core/time-limit.js";
import type { Transcript } from "../../core/transcript.js";
import { define, type Scanner } from "../definition.js";
import { INPUT_KINDS } from "../input.js";
import { excerptAround, type Item } from "../render/excerpts.js";
import type { Reference, Result } from "../result.js";
import { compilePattern, type PatternOptions } from "./pattern.js";
import { eventTexts, messageTexts } from "./searched-text.js";

type Patterns = string | readonly string[];

export interface GrepOptions extends PatternOptions {
  name?: string;
}

interface Searched {
  item: Item;
  reference: Reference;
  texts: string[];
}

interface Pattern {
  written: string;
  regex: RegExp;
}

const CONTEXT = 50;
const LONGEST_MATCH_SHOWN = 500;
const MOST_LINES = 1000;

function searchedIn({ messages, events }: Transcript): Searched[] {
  return [
    ...withMessageIds(messages).map((message, index): Searched => {
      return {
        item: message,
        reference: { type: "message", cite: `[M${index + 1}]`, id: message.id ?? "" },
        texts: messageTexts(message),
      };
    }),
    ...withEventIds(events).map((event, index): Searched => {
      return {
        item: event,
        reference: { type: "event", cite: `[E${index + 1}]`, id: event.uuid ?? "" },
        texts: eventTexts(event),
      };
    }),
  ];
}

function inContext(text: string, { index, 0: hit }: RegExpExecArray): string {
  const after = index + hit.length;
  const [start, end] = [cutPoint(text, Math.max(0, index - CONTEXT)), cutPoint(text, after + CONTEXT)];
  const line = `${text.slice(start, index)}**${shorten(hit, LONGEST_MATCH_SHOWN)}**${text.slice(after, end)}`;
  return `${start > 0 ? "..." : ""}${line.replace(/[\r\n]/g, " ")}${end < text.length ? "..." : ""}`;
}

/** `running` is kept at the pattern that is at work, for an error to name. */
function search(items: readonly Searched[], patterns: readonly Pattern[], running: { written: string }): Result {
  const references: Reference[] = [];
  const lines: string[] = [];
  let count = 0;
  for (const { item, reference, texts } of items) {
    let first: RegExpExecArray | undefined;
    for (const { written, regex } of patterns) {
      running.written = written;
      for (const text of texts) {
        if (text.search(regex) < 0) continue;
        for (const match of text.matchAll(regex)) {
          if (match[0] === "") continue;
          first ??= match;
          if (++count <= MOST_LINES) lines.push(`${reference.cite}: ${inContext(text, match)}`);
        }
      }
    }
    if (first) references.push({ ...reference, excerpt: excerptAround(item, first) });
  }
  if (count > MOST_LINES) lines.push(`... and ${count - MOST_LINES} more`);
  return count === 0 ? { value: 0, references } : { value: count, explanation: lines.join("\n"), references };
}

/** Counts the matches of any of the patterns, and cites each message that has one. */
export function grepScanner(pattern: Patterns, options?: GrepOptions): Scanner<Transcript, Result>;
/** Gives one count for each label, zeros included. */
export function grepScanner(
  pattern: Readonly<Record<string, Patterns>>,
  options?: GrepOptions,
): Scanner<Transcript, Result[]>;
export function grepScanner(
  pattern: Patterns | Readonly<Record<string, Patterns>>,
  options: GrepOptions = {},
): Scanner {
  rejectUnknownOptions("grepScanner()", options, ["regex", "ignoreCase", "wordBoundary", "name"]);
  const { name, ...matching } = options;
  const notSwitch = Object.entries(matching).find(([, value]) => value !== undefined && typeof value !== "boolean");
  if (notSwitch) throw new InputError(`grepScanner(): "${notSwitch[0]}" must be true or false.`);
  const isLabelled = isRecord(pattern) && !(pattern instanceof RegExp);
  const groups = (isLabelled ? Object.entries(pattern) : [[undefined, pattern] as const]).map(([label, each]) => ({
    label,
    patterns: [each].flat().map((source) => ({ written: String(source), regex: compilePattern(source, matching) })),
  }));
  if (groups.length === 0 || groups.some(({ patterns }) => patterns.length === 0)) {
    throw new InputError("grepScanner() needs at least one pattern, and one for each label.");
  }
  return define(
    {
      kind: "grep_scanner",
      name,
      // Without system messages, [M3] is the same message here as for a judge.
      content: { messages: ["user", "assistant", "tool"] },
      inputs: INPUT_KINDS.transcript.of,
      params: { pattern, ...matching },
      models: () => [],
    },
    (transcript: Transcript) => {
      const items = searchedIn(transcript);
      const running = { written: "" };
      const results = (): Result | Result[] =>
        isLabelled
          ? groups.map(({ label, patterns }) => ({ label, ...search(items, patterns, running) }))
          : search(items, groups[0]?.patterns ?? [], running);
      // Literal text cannot backtrack.
      if (!matching.regex) return results();
      const characters = items.flatMap(({ texts }) => texts).reduce((sum, text) => sum + text.length, 0);
      return withinPatternTime(characters, () => running.written, results);
    },
  );
}
