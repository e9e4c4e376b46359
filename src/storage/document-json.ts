import { messageOf } from "../core/errors.js";
import { pastLimit } from "./text-limits.js";

export type JsonParse = { ok: true; value: unknown } | { ok: false; problem: string; offset: number };

const positionIn = (message: string): number => Number(/at position (\d+)/.exec(message)?.[1] ?? Number.NaN);

/** Whether more text could still make this valid JSON. */
function couldContinue(prefix: string): boolean {
  try {
    JSON.parse(prefix);
    return true;
  } catch (error) {
    return messageOf(error).startsWith("Unexpected end") || positionIn(messageOf(error)) >= prefix.length;
  }
}

// V8 gives no position for an unexpected token, so search for the longest prefix that is still sound.
export function firstFault(text: string): number {
  let [sound, faulty] = [0, text.length + 1];
  while (faulty - sound > 1) {
    const middle = (sound + faulty) >>> 1;
    if (couldContinue(text.slice(0, middle))) sound = middle;
    else faulty = middle;
  }
  return sound;
}

function describeFault(text: string, offset: number): string {
  const found = text.charAt(offset);
  if (found === "") return "it ends too early. Check that the file is whole and that its brackets and quotes close";
  if (found === "`") return "remove the Markdown fence around it";
  if (found === "/" || found === "#") return "it allows no comments. Remove this one";
  if (/['‘’“”]/.test(found)) return `found ${found} where it needs a straight double quote`;
  if (/[\]}]/.test(found) && text.slice(0, offset).trimEnd().endsWith(",")) return `remove the comma before ${found}`;
  if (text.charAt(offset - 1) === "\\") return "a backslash in a string must be doubled";
  return `unexpected ${JSON.stringify(found)}. Check the commas, quotes and brackets up to here`;
}

function attempt(text: string): JsonParse | undefined {
  try {
    return { ok: true, value: JSON.parse(text) };
  } catch {
    return undefined;
  }
}

function replaceNaN(text: string, replacement: string): string {
  let quoted = false;
  return text.replace(/\\.|"|\bNaN\b/g, (token) => {
    if (token === '"') quoted = !quoted;
    return token === "NaN" && !quoted ? replacement : token;
  });
}

/** JSON, or the offset and cause of a syntax error. A bare NaN, which is how Python writes a blank cell, is null. */
export function parseJson(text: string): JsonParse {
  const past = pastLimit(text);
  if (past) return { ok: false, ...past };
  const parsed = attempt(text) ?? attempt(replaceNaN(text, "null"));
  if (parsed) return parsed;
  const offset = firstFault(replaceNaN(text, "0  "));
  return { ok: false, offset, problem: `Invalid JSON: ${describeFault(text, offset)}.` };
}
