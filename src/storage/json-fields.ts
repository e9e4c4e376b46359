import { constants } from "node:buffer";
import { parseJson } from "../core/lenient-json.js";
import {
  byteOrderMarkLength,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  MAX_JSON_BYTES,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  skipSpace,
  syntaxError,
  valueEnd,
} from "./json-scan.js";

/** Past this, a wrong guess at where a list ends would waste more than a right one saves. */
const LONGEST_GUESS = 16 << 20;

interface Span {
  start: number;
  end?: number;
}

/**
 * The top-level fields of a JSON object, from its bytes. It looks no further than the field that is asked for, and
 * decodes only that one. So a repeated name gives its first value, and damage further on goes unseen.
 */
export class JsonFields {
  private readonly spans = new Map<string, Span>();
  private readonly first: number;
  private last: Span | undefined;
  private closed = false;

  constructor(private readonly source: Buffer) {
    if (source.length > MAX_JSON_BYTES) throw new RangeError("a JSON object of 2 GiB or more cannot be read");
    this.first = this.after(byteOrderMarkLength(source), OPEN_OBJECT, "an object");
  }

  has(name: string): boolean {
    return this.find(name) !== undefined;
  }

  /** A field's value as it is written. */
  bytes(name: string): Buffer | undefined {
    const span = this.find(name);
    return span && this.source.subarray(span.start, this.endOf(span));
  }

  get(name: string): unknown {
    const bytes = this.bytes(name);
    return bytes && parseJsonBytes(bytes);
  }

  /**
   * As `get`, for a long list that the field `next` usually follows. A search for that name is far quicker than a walk
   * over the list, and safe: of the texts that start where a list does and end in "]", only the list itself parses.
   */
  listBefore(name: string, next: string): unknown {
    const span = this.find(name);
    if (!span || span.end !== undefined || this.source[span.start] !== OPEN_ARRAY) return this.get(name);
    const end = this.source.indexOf(`],"${next}":`, span.start) + 1;
    if (end === 0 || end - span.start > LONGEST_GUESS) return this.get(name);
    try {
      const list: unknown = JSON.parse(this.source.toString("utf8", span.start, end));
      span.end = end;
      return list;
    } catch {
      return this.get(name);
    }
  }

  /** The fields of a field, when that is an object. */
  object(name: string): JsonFields | undefined {
    const span = this.find(name);
    return span && this.source[span.start] === OPEN_OBJECT
      ? new JsonFields(this.source.subarray(span.start))
      : undefined;
  }

  names(): string[] {
    while (!this.closed) this.advance();
    return [...this.spans.keys()];
  }

  private find(name: string): Span | undefined {
    while (!this.closed && !this.spans.has(name)) this.advance();
    return this.spans.get(name);
  }

  private endOf(span: Span): number {
    span.end ??= valueEnd(this.source, span.start);
    return span.end;
  }

  private after(from: number, byte: number, expected: string): number {
    const at = skipSpace(this.source, from);
    if (this.source[at] !== byte) throw syntaxError(expected, this.source[at], at);
    return skipSpace(this.source, at + 1);
  }

  private advance(): void {
    const { source } = this;
    let at = this.last ? skipSpace(source, this.endOf(this.last)) : this.first;
    this.closed = source[at] === CLOSE_OBJECT;
    if (this.closed) return;
    if (this.last) at = this.after(at, COMMA, '"," or "}"');
    if (source[at] !== QUOTE) throw syntaxError("a field name", source[at], at);
    const end = valueEnd(source, at);
    const written = source.toString("utf8", at + 1, end - 1);
    const name: string = written.includes("\\") ? JSON.parse(`"${written}"`) : written;
    this.last = { start: this.after(end, COLON, '":"') };
    if (!this.spans.has(name)) this.spans.set(name, this.last);
  }
}

function* arrayItems(bytes: Buffer, open: number): Generator<Buffer> {
  let at = skipSpace(bytes, open + 1);
  if (bytes[at] === CLOSE_ARRAY) return;
  for (;;) {
    const end = valueEnd(bytes, at);
    yield bytes.subarray(at, end);
    at = skipSpace(bytes, end);
    if (bytes[at] === CLOSE_ARRAY) return;
    if (bytes[at] !== COMMA) throw syntaxError('"," or "]"', bytes[at], at);
    at = skipSpace(bytes, at + 1);
  }
}

/** Parses UTF-8 JSON, with bare NaN and Infinity. A value of more than `longest` bytes is parsed piece by piece. */
export function parseJsonBytes(bytes: Buffer, longest = constants.MAX_STRING_LENGTH): unknown {
  const start = skipSpace(bytes, byteOrderMarkLength(bytes));
  if (bytes.length > longest && bytes[start] === OPEN_ARRAY) {
    return Array.from(arrayItems(bytes, start), (item) => parseJsonBytes(item, longest));
  }
  if (bytes.length > longest && bytes[start] === OPEN_OBJECT) {
    const fields = new JsonFields(bytes);
    return Object.fromEntries(
      fields.names().map((name) => [name, parseJsonBytes(fields.bytes(name) as Buffer, longest)]),
    );
  }
  return parseJson(bytes.toString("utf8", start));
}
