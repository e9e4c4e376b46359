import { isUtf8 } from "node:buffer";
import { messageOf, type Parsed } from "../core/errors.js";
import type { JsonValue } from "../core/json.js";
import { parseJson } from "../core/lenient-json.js";
import { DecodeError, decodeText } from "../storage/decode.js";
import type { OpenFile } from "../storage/files.js";
import { ValueScanner } from "../storage/json-scan.js";
import type { JsonStream } from "../storage/json-stream.js";
import { chunksOf, LimitedStream } from "../storage/limited-stream.js";
import { type Line, readLines } from "../storage/lines.js";
import { MAX_BYTES, pastLimit, TOO_LONG } from "../storage/text-limits.js";
import { openAsUtf8 } from "../storage/utf8-view.js";

export interface JsonLine {
  value: JsonValue;
  bytes: Buffer;
  start: number;
  end: number;
  /** Counted from 1, at the start of the range. */
  number: number;
  /** As `number`, but without the blank lines. */
  ordinal: number;
}

export interface LineOptions {
  start?: number;
  end?: number;
  onDamage?: (reason: string) => void;
  /** Told the number of a last line that its writer has not finished. */
  onUnfinished?: (number: number) => void;
}

const MOST_REPORTS = 20;
const unreadable = (problem: string): Parsed<never> => ({ ok: false, problem: `cannot be read. ${problem}` });

/** The value of one record, which is undefined if it is blank. A problem follows the record's name, as in "Line 3". */
export function parseRecord(bytes: Buffer, path: string): Parsed<JsonValue | undefined> {
  if (bytes.length > MAX_BYTES) return unreadable(TOO_LONG);
  try {
    // Joining files leaves byte-order marks in the middle too.
    const text = bytes[0] !== 0xef && isUtf8(bytes) ? bytes.toString() : decodeText(bytes, path);
    const past = pastLimit(text);
    if (past) return unreadable(past.problem);
    return { ok: true, value: text.trim() === "" ? undefined : (parseJson(text) as JsonValue) };
  } catch (error) {
    if (error instanceof DecodeError) return unreadable(error.problem);
    return { ok: false, problem: `is not valid JSON: ${messageOf(error)}` };
  }
}

/** The records of a JSON document, for `parseRecord`. */
export function recordStream(file: OpenFile): JsonStream {
  return new LimitedStream(chunksOf(file), () => new Error(`A value cannot be read. ${TOO_LONG}`));
}

/** Whether a last line's brackets close, so that its fault is not that of a writer who is still at work. */
function isWhole({ bytes }: Line): boolean {
  return new ValueScanner("{".charCodeAt(0)).scan(bytes, 0) >= 0;
}

/** The values of a JSON lines file. A last line that its writer has not finished is passed over quietly. */
export async function* jsonLines(
  path: string,
  { start, end, onDamage, onUnfinished }: LineOptions = {},
): AsyncGenerator<JsonLine> {
  let [number, blank, broken] = [0, 0, 0];
  for await (const line of readLines(path, start, end, { open: openAsUtf8, longest: MAX_BYTES, anyEnding: true })) {
    const { bytes, offset, terminated, tooLong } = line;
    number++;
    const parsed = tooLong ? unreadable(TOO_LONG) : parseRecord(bytes, path);
    if (!parsed.ok) {
      const isDamage = terminated || tooLong || isWhole(line);
      if (!isDamage) onUnfinished?.(number);
      else if (++broken <= MOST_REPORTS) onDamage?.(`Line ${number} ${parsed.problem}`);
    } else if (parsed.value === undefined) blank++;
    else
      yield { value: parsed.value, bytes, start: offset, end: offset + bytes.length, number, ordinal: number - blank };
  }
  if (broken > MOST_REPORTS) onDamage?.(`${broken - MOST_REPORTS} more lines are not valid JSON.`);
}
