import { openFile } from "./files.js";

export interface Line {
  /** Without the newline. */
  bytes: Buffer;
  offset: number;
  /** False for a last line with no newline after it, which its writer may not have finished. */
  terminated: boolean;
}

const CHUNK = 1 << 18;

/** The lines in a byte range of a file, holding one chunk and one line in memory. */
export async function* readLines(path: string, start = 0, end = Number.POSITIVE_INFINITY): AsyncGenerator<Line> {
  const file = await openFile(path);
  try {
    let pieces: Buffer[] = [];
    let offset = start;
    for (let position = start; position < end; ) {
      const chunk = await file.read(position, Math.min(CHUNK, end - position));
      if (chunk.length === 0) break;
      let from = 0;
      for (let newline = chunk.indexOf(10); newline >= 0; newline = chunk.indexOf(10, from)) {
        const last = chunk.subarray(from, newline);
        yield { bytes: pieces.length > 0 ? Buffer.concat([...pieces, last]) : last, offset, terminated: true };
        pieces = [];
        from = newline + 1;
        offset = position + from;
      }
      if (from < chunk.length) pieces.push(chunk.subarray(from));
      position += chunk.length;
    }
    if (pieces.length > 0) yield { bytes: Buffer.concat(pieces), offset, terminated: false };
  } finally {
    file.close();
  }
}

/** The records of a JSON lines file that Inquest wrote itself. */
export async function* readRecords<T>(path: string, start?: number, end?: number): AsyncGenerator<T> {
  for await (const { bytes } of readLines(path, start, end)) yield JSON.parse(bytes.toString()) as T;
}
