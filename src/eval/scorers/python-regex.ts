import { z } from "zod";
import { InputError, messageOf } from "../../core/errors.js";
import { ALPHANUMERIC, widened } from "../../core/unicode-regex.js";
import type { Rule } from "../solvers/options.js";

export const PATTERN: Rule = ["a regular expression, or its text", z.union([z.string().min(1), z.instanceof(RegExp)])];

const IN_A_CLASS: Record<string, string> = { "\\d": "\\p{Nd}", "\\D": "\\P{Nd}", "[": "\\[", "]": "\\]" };
const ESCAPES: Record<string, string> = { ...IN_A_CLASS, "\\A": "^", "\\Z": "$" };
const TOKEN = /\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?P<|\(\?P=\w+\)|\{(?:\d+|\d*,\d*)\}|[{}\].^$]/gsu;

function translated(source: string, flags: string): string {
  const perLine = flags.includes("m");
  const plain: Record<string, string> = {
    ".": flags.includes("s") ? "[^]" : "[^\\n]",
    "^": perLine ? "(?<![^\\n])" : "^",
    $: perLine ? "(?![^\\n])" : "(?=\\n?$)",
    "(?P<": "(?<",
  };
  return source.replace(TOKEN, (token) => {
    if (token.startsWith("\\")) return ESCAPES[token] ?? token;
    if (token.startsWith("(?P=")) return `\\k<${token.slice(4, -1)}>`;
    if (token.length === 1 || token.startsWith("(")) return plain[token] ?? `\\${token}`;
    if (token.startsWith("{")) return token.replace("{,", "{0,");
    return `[${token.slice(1, -1).replace(/\\.|[[\]]/gsu, (member) => IN_A_CLASS[member] ?? member)}]`;
  });
}

/** Text is read as Python reads it, so that a task's pattern means the same in Inspect. A RegExp is JavaScript's own. */
export function compileRegex(owner: string, pattern: string | RegExp, ignoreCase: boolean): RegExp {
  const withCase = (flags: string): string => (ignoreCase && !flags.includes("i") ? `${flags}i` : flags);
  if (pattern instanceof RegExp) return new RegExp(pattern.source, withCase(pattern.flags.replace(/[gy]/g, "")));
  const [inline = "", flags = ""] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  try {
    const source = widened(translated(pattern.slice(inline.length), flags), ALPHANUMERIC);
    return new RegExp(source, withCase(flags.includes("i") ? "iu" : "u"));
  } catch (error) {
    const reason = messageOf(error).split(": ").at(-1);
    throw new InputError(`${owner}: cannot read the pattern ${pattern}: ${reason}. Mend it, or pass a RegExp.`);
  }
}
