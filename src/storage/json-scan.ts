import { MAX_DEPTH, TOO_DEEP } from "./text-limits.js";

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const OPEN_ARRAY = 0x5b;
export const CLOSE_ARRAY = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
const BACKSLASH = 0x5c;

/** `Buffer.indexOf` goes wrong past this offset. */
export const MAX_JSON_BYTES = 2 ** 31 - 1;

/** A call of `indexOf` costs about as much as stepping over this many bytes, and most strings are shorter. */
const SHORT_STRING = 40;

function isSpace(byte: number | undefined): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
}

export function skipSpace(bytes: Buffer, from: number): number {
  let at = from;
  while (at < bytes.length && isSpace(bytes[at])) at++;
  return at;
}

export function byteOrderMarkLength(bytes: Buffer): number {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
}

export function syntaxError(expected: string, found: number | undefined, offset: number): SyntaxError {
  if (found === undefined) return new SyntaxError(`the JSON is cut off at byte ${offset}`);
  return new SyntaxError(`expected ${expected} at byte ${offset}, found ${JSON.stringify(String.fromCharCode(found))}`);
}

/** The offset after a string's closing quote; else -1, or -2 when the bytes end in the middle of an escape. */
function stringEnd(bytes: Buffer, from: number): number {
  const length = bytes.length;
  let at = from;
  while (at < length) {
    const stop = Math.min(at + SHORT_STRING, length);
    while (at < stop) {
      const byte = bytes[at++];
      if (byte === QUOTE) return at;
      if (byte === BACKSLASH) at++;
    }
    if (at >= length) break;
    const quote = bytes.indexOf(QUOTE, at);
    // Go back to the first of any backslashes before it, where stepping tells whether they escape it.
    const floor = at;
    at = quote < 0 ? length : quote;
    while (at > floor && bytes[at - 1] === BACKSLASH) at--;
  }
  return at > length ? -2 : -1;
}

/**
 * Finds where one JSON value ends without decoding it, across any number of chunks. It follows only strings and
 * brackets: whether the value is valid shows when it is parsed.
 */
export class ValueScanner {
  private depth = 0;
  private string: "outside" | "inside" | "escape" = "outside";
  private readonly bare: boolean;

  constructor(
    firstByte: number | undefined,
    private readonly deepest = Infinity,
  ) {
    this.bare = firstByte !== QUOTE && firstByte !== OPEN_OBJECT && firstByte !== OPEN_ARRAY;
  }

  /** The offset after the value, or -1 when it goes on in the next chunk. */
  scan(bytes: Buffer, from: number): number {
    const length = bytes.length;
    if (this.bare) return bareEnd(bytes, from);
    let at = from;
    let depth = this.depth;
    if (this.string !== "outside") {
      at = stringEnd(bytes, this.string === "escape" ? at + 1 : at);
      if (at >= 0 && depth === 0) return at;
    }
    while (at >= 0 && at < length) {
      const byte = bytes[at++];
      if (byte === QUOTE) {
        at = stringEnd(bytes, at);
        if (at >= 0 && depth === 0) return at;
      } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
        if (++depth > this.deepest) throw new RangeError(TOO_DEEP);
      } else if ((byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) && --depth === 0) return at;
    }
    this.depth = depth;
    this.string = at >= 0 ? "outside" : at === -1 ? "inside" : "escape";
    return -1;
  }
}

function bareEnd(bytes: Buffer, from: number): number {
  for (let at = from; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === COMMA || byte === CLOSE_OBJECT || byte === CLOSE_ARRAY || isSpace(byte)) return at;
  }
  return -1;
}

/** The offset after the value that starts at `start`, inside an object or array. */
export function valueEnd(bytes: Buffer, start: number): number {
  const end = new ValueScanner(bytes[start], MAX_DEPTH).scan(bytes, start);
  if (end < 0) throw syntaxError("a value", undefined, bytes.length);
  if (end === start) throw syntaxError("a value", bytes[start], start);
  return end;
}
