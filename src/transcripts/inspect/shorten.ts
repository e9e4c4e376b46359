import type { JsonObject, JsonValue } from "../../core/json.js";

// These limits and markers are those of Inspect's summaries, so that a filter sees the same values in every log.
const LONG_TEXT = 5120;
const SHORT_TEXT = 1024;
const REMOVED = "Key removed from summary (> 1k)";

/** Counts in code points, as Python does, and never splits one. */
function firstCharacters(text: string, count: number): string {
  if (text.length <= count) return text;
  if (!/[\uD800-\uDBFF]/.test(text.slice(0, count))) return text.slice(0, count);
  return Array.from(text.slice(0, 2 * count))
    .slice(0, count)
    .join("");
}

/** For an input or a target. */
export function truncated(text: string): string {
  const kept = firstCharacters(text, LONG_TEXT);
  return kept.length === text.length ? text : `${kept}...\n(content truncated)`;
}

/** On one line, and cut after a word. */
export function shortened(text: string): string {
  const line = firstCharacters(text, 8 * SHORT_TEXT)
    .replace(/\s{2,}|[^\S ]/g, " ")
    .trim();
  if (firstCharacters(line, SHORT_TEXT).length === line.length) return line;
  const room = firstCharacters(line, SHORT_TEXT - "...".length).length;
  return `${line.slice(0, Math.max(0, line.lastIndexOf(" ", room)))}...`;
}

function shortenedValue(value: JsonValue): JsonValue {
  if (typeof value === "string") return shortened(value);
  if (typeof value !== "object") return value;
  const written = JSON.stringify(value, null, 2);
  return firstCharacters(written, SHORT_TEXT).length === written.length ? value : REMOVED;
}

export function shortenedMetadata(metadata: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(metadata).map(([name, value]) => [name, shortenedValue(value)]));
}
