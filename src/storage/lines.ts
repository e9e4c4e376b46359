import { openFile } from "./files.js";

export interface Line {
  /** Without the newline. */
  bytes: Buffer;
  offset: number;
  /** False for a last line with no newline after it, which its writer may not have finished. */
  terminated: boolean;
  /** It is over the `longest` that was asked for, and `bytes` is empty. */
  tooLong?: boolean;
}

export interface LineReading {
  open?: typeof openFile;
  longest?: number;
  /** Whether a carriage return between two JSON records ends a line too. */
  anyEnding?: boolean;
}

const CHUNK = 1 << 18;
const [LINE_FEED, RETURN] = [10, 13];
const ONLY_RETURNS = /[}\]][ \t]*\r\s*[{[]/;

/** The lines in a byte range of a file, holding one chunk and one line in memory. */
export async function* readLines(
  path: string,
  start = 0,
  end = Number.POSITIVE_INFINITY,
  { open = openFile, longest = Number.POSITIVE_INFINITY, anyEnding = false }: LineReading = {},
): AsyncGenerator<Line> {
  const file = await open(path);
  try {
    let pieces: Buffer[] = [];
    let [offset, position] = [start, start];
    let ending = anyEnding ? undefined : LINE_FEED;
    const line = (last: Buffer, length: number, terminated: boolean): Line =>
      length > longest
        ? { bytes: Buffer.alloc(0), offset, terminated, tooLong: true }
        : { bytes: pieces.length > 0 ? Buffer.concat([...pieces, last]) : last, offset, terminated };
    while (position < end) {
      const chunk = await file.read(position, Math.min(CHUNK, end - position));
      if (chunk.length === 0) break;
      if (chunk.includes(LINE_FEED)) ending ??= LINE_FEED;
      else if (!ending && chunk.includes(RETURN) && ONLY_RETURNS.test(chunk.toString("latin1"))) ending = RETURN;
      let from = 0;
      for (let at = chunk.indexOf(ending ?? LINE_FEED); at >= 0; at = chunk.indexOf(ending ?? LINE_FEED, from)) {
        yield line(chunk.subarray(from, at), position + at - offset, true);
        pieces = [];
        from = at + 1;
        offset = position + from;
      }
      position += chunk.length;
      if (position - offset > longest) pieces = [];
      else if (from < chunk.length) pieces.push(chunk.subarray(from));
    }
    if (position > offset) yield line(Buffer.alloc(0), position - offset, false);
  } finally {
    file.close();
  }
}
