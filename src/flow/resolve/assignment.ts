import { InputError } from "../../core/errors.js";
import type { JsonValue } from "../../core/json.js";

export interface Assignment {
  name: string;
  text: string;
  value: JsonValue;
}

function typed(text: string): JsonValue {
  if (text === "True" || text === "False") return text === "True";
  try {
    const value = JSON.parse(text) as JsonValue;
    // A twenty-digit id would not survive as a number.
    return /^-?\d+$/.test(text) && !Number.isSafeInteger(value) ? text : value;
  } catch {
    return text;
  }
}

/** `NAME=VALUE`. The value is JSON, True or False, or else text. */
export function parseAssignment(flag: string, written: string): Assignment {
  const [, name, text = ""] = /^([^=]+)=(.*)$/s.exec(written) ?? [];
  // What was written is not quoted, because it may be a key.
  if (!name?.trim()) throw new InputError(`${flag} takes NAME=VALUE.`);
  return { name: name.trim(), text, value: typed(text) };
}

/** The assignments in one variable. A new one starts at white space and `NAME=`, outside any JSON. */
export function splitAssignments(written: string): string[] {
  const text = written.trim();
  const starts = [0];
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:\\.|[^"\\])*"|[[\]{}]|\s+(?=[A-Za-z_][\w./[\]-]*=)/g)) {
    if ("[{".includes(token)) depth++;
    else if ("]}".includes(token)) depth--;
    else if (depth <= 0 && !token.startsWith('"')) starts.push(index);
  }
  return text ? starts.map((start, at) => text.slice(start, starts[at + 1]).trim()) : [];
}

/** The keys of `a.b[0].c`. Brackets also hold a key that has dots in it. */
export function keysOf(name: string): string[] {
  if (!/^[^.[\]]+(\.[^.[\]]+|\[[^[\]]+\])*$/.test(name)) {
    throw new InputError(`--set ${name}  Write a field as options.limit or tasks[0].model.`);
  }
  return [...name.matchAll(/\[([^\]]+)\]|[^.[\]]+/g)].map(([key, bracketed]) => bracketed ?? key);
}
