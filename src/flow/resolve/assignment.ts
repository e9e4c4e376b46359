import { InputError } from "../../core/errors.js";
import type { JsonValue } from "../../core/json.js";
import { typedJson } from "../../core/typed-json.js";

export interface Assignment {
  name: string;
  text: string;
  value: JsonValue;
}

function typed(text: string): JsonValue {
  if (text === "True" || text === "False") return text === "True";
  const value = typedJson(text);
  return value === undefined ? text : value;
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
  const gaps = [...text.matchAll(/(?<!\s)\s+(?=[A-Za-z_][\w./[\]-]*=)/g)].map(({ index }) => index);
  const assignments: string[] = [];
  for (let start = 0; start < text.length; ) {
    const ends = [...gaps.filter((gap) => gap > start), text.length];
    const value = text.indexOf("=", start) + 1;
    // A bracket or quote that opens no JSON is text, and must not swallow the assignments after it.
    const end =
      ends.find((at) => at < value || typedJson(text.slice(value, at)) !== undefined) ?? ends[0] ?? text.length;
    assignments.push(text.slice(start, end).trim());
    start = end;
  }
  return assignments;
}

/** The keys of `a.b[0].c`. Brackets also hold a key that has dots in it. */
export function keysOf(name: string): string[] {
  if (!/^[^.[\]]+(\.[^.[\]]+|\[[^[\]]+\])*$/.test(name)) {
    throw new InputError(`--set ${name}  Write a field as options.limit or tasks[0].model.`);
  }
  return [...name.matchAll(/\[([^\]]+)\]|[^.[\]]+/g)].map(([key, bracketed]) => bracketed ?? key);
}
