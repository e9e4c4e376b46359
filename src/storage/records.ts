import { openFile } from "./files.js";

const CHUNK = 1 << 16;

/** The records of a JSON lines file that Inquest wrote itself, as many at a time as one read brings. */
export async function* recordBatches<T>(path: string, start = 0, end = Infinity): AsyncGenerator<T[]> {
  const file = await openFile(path);
  try {
    const stop = Math.min(end, file.size);
    for (let [position, length] = [start, CHUNK]; position < stop; ) {
      const chunk = await file.read(position, Math.min(length, stop - position));
      const isLast = chunk.length < length;
      const whole = isLast ? chunk.length : chunk.lastIndexOf(10) + 1;
      if (whole > 0) yield linesOf(chunk.subarray(0, whole)).map((line) => JSON.parse(line) as T);
      if (isLast) return;
      position += whole;
      length = whole > 0 ? CHUNK : length * 4;
    }
  } finally {
    file.close();
  }
}

/** As `recordBatches`, one at a time. */
export async function* readRecords<T>(path: string, start?: number, end?: number): AsyncGenerator<T> {
  for await (const batch of recordBatches<T>(path, start, end)) for (const record of batch) yield record;
}

/** Decoded one by one, since a single wide character would slow the parsing of all that shares its string. */
function linesOf(bytes: Buffer): string[] {
  const lines: string[] = [];
  for (let from = 0; from < bytes.length; ) {
    const newline = bytes.indexOf(10, from);
    const end = newline < 0 ? bytes.length : newline;
    lines.push(bytes.toString("utf8", from, end));
    from = end + 1;
  }
  return lines;
}
