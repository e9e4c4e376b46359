import { isUtf8 } from "node:buffer";
import { messageOf } from "../core/errors.js";
import type { JsonValue } from "../core/json.js";
import { parseJson } from "../core/lenient-json.js";
import { decodeText } from "../storage/decode.js";
import { readLines } from "../storage/lines.js";

export interface JsonLine {
  value: JsonValue;
  bytes: Buffer;
  start: number;
  end: number;
  /** Counted from 1, at the start of the range. */
  number: number;
}

export interface LineOptions {
  start?: number;
  end?: number;
  onDamage?: (reason: string) => void;
}

const MOST_REPORTS = 20;

export function textOf(bytes: Buffer, path: string): string {
  // Joining files leaves byte-order marks in the middle too.
  return bytes[0] !== 0xef && isUtf8(bytes) ? bytes.toString() : decodeText(bytes, path);
}

/** The values of a JSON lines file. A last line that its writer has not finished is passed over quietly. */
export async function* jsonLines(path: string, { start, end, onDamage }: LineOptions = {}): AsyncGenerator<JsonLine> {
  let number = 0;
  let broken = 0;
  for await (const { bytes, offset, terminated } of readLines(path, start, end)) {
    number++;
    let value: JsonValue;
    try {
      const text = textOf(bytes, path);
      if (text.trim() === "") continue;
      value = parseJson(text) as JsonValue;
    } catch (error) {
      if (terminated && ++broken <= MOST_REPORTS) onDamage?.(`Line ${number} is not valid JSON: ${messageOf(error)}`);
      continue;
    }
    yield { value, bytes, start: offset, end: offset + bytes.length, number };
  }
  if (broken > MOST_REPORTS) onDamage?.(`${broken - MOST_REPORTS} more lines are not valid JSON.`);
}
