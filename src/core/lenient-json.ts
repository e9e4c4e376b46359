import { randomUUID } from "node:crypto";
import { isRecord } from "./json.js";

function afterString(text: string, from: number): number {
  for (let quote = text.indexOf('"', from); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let slashes = 0;
    while (text[quote - slashes - 1] === "\\") slashes++;
    if (slashes % 2 === 0) return quote + 1;
  }
  return text.length;
}

/** Wraps each bare constant in an object, which is valid only where a value is, so that bad JSON stays bad. */
function wrapConstants(text: string, marker: string): string {
  const token = /"|NaN|-?Infinity/g;
  let wrapped = "";
  let copied = 0;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    if (match[0] === '"') {
      token.lastIndex = afterString(text, token.lastIndex);
    } else {
      wrapped += `${text.slice(copied, match.index)}{"${marker}":"${match[0]}"}`;
      copied = token.lastIndex;
    }
  }
  return wrapped + text.slice(copied);
}

/** `JSON.parse` that also takes the bare `NaN`, `Infinity` and `-Infinity` that Python writes. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const marker = randomUUID();
    const wrapped = wrapConstants(text, marker);
    if (wrapped.length === text.length) throw error;
    return JSON.parse(wrapped, (_key, value: unknown) =>
      isRecord(value) && marker in value ? Number(value[marker]) : value,
    );
  }
}
