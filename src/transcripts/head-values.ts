import { parseJson } from "../core/lenient-json.js";
import { withFile } from "../storage/files.js";

/** A top-level JSON value near the start of a file. */
export interface HeadValue {
  /** As much of it as the head holds, with its open strings and brackets closed. */
  value: unknown;
  /** Whether the head ends inside it. */
  cut: boolean;
  multiline: boolean;
}

const MOST_VALUES = 32;
const HEAD_BYTES = 1 << 16;
const LONG_HEAD_BYTES = 16 << 20;

function utf16Order(head: Buffer): "le" | "be" | undefined {
  if (head.length < 2) return undefined;
  if (head.readUInt16BE() === 0xfffe || (head[0] !== 0 && head[1] === 0)) return "le";
  return head.readUInt16BE() === 0xfeff || (head[0] === 0 && head[1] !== 0) ? "be" : undefined;
}

function headText(head: Buffer): string {
  const order = utf16Order(head);
  if (!order) return head.toString();
  const units = Buffer.from(head.subarray(0, head.length & ~1));
  return (order === "be" ? units.swap16() : units).toString("utf16le");
}

function parsed(json: string): unknown {
  try {
    return parseJson(json);
  } catch {
    return undefined;
  }
}

function endOfString(text: string, open: number): number {
  for (let at = text.indexOf('"', open + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let slashes = 0;
    while (text[at - 1 - slashes] === "\\") slashes++;
    if (slashes % 2 === 0) return at;
  }
  return -1;
}

/** The object or array that opens at `start`, and where it ends. */
function valueAt(text: string, start: number): { value: unknown; end: number; cut: boolean } {
  let closers = "";
  let whole = { end: start, closers };
  let at = start;
  for (; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      const end = endOfString(text, at);
      if (end < 0) break;
      at = end;
    } else if (character === "{" || character === "[") {
      closers = (character === "{" ? "}" : "]") + closers;
      whole = { end: at + 1, closers };
    } else if (character === "}" || character === "]") {
      closers = closers.slice(1);
      if (closers === "") return { value: parsed(text.slice(start, at + 1)), end: at + 1, cut: false };
      whole = { end: at + 1, closers };
    } else if (character === ",") whole = { end: at, closers };
  }
  const value = parsed(`${text.slice(start, at)}""${closers}`) ?? parsed(text.slice(start, whole.end) + whole.closers);
  return { value, end: text.length, cut: true };
}

/** The first values of a JSON or JSON lines file, in UTF-8 or UTF-16. Other files have none. */
export function headValues(path: string, head: Buffer): HeadValue[] {
  const named = /\.(jsonl|ndjson)$/i.test(path);
  if (!named && !/^\s*[[{]/.test(headText(head.subarray(0, 256)))) return [];
  const text = headText(head).trimStart();
  const values: HeadValue[] = [];
  const opening = /^[[{]/gm;
  for (let tries = 0; tries < MOST_VALUES; tries++) {
    const start = opening.exec(text)?.index;
    if (start === undefined) break;
    const { value, end, cut } = valueAt(text, start);
    if (value === undefined) {
      // Prose and logs can open with a bracket and quote JSON further down.
      if (!named && values.length === 0 && !/^[[{\s]+"/.test(text)) break;
      continue;
    }
    values.push({ value, cut, multiline: text.slice(start, end).trimEnd().includes("\n") });
    // In JSON lines, a value that runs on is a broken line, and the next may be whole.
    if (!(named && cut)) opening.lastIndex = end;
  }
  return values;
}

/**
 * The first value near the start of the file that `matches`. When the head ends inside the file's first value, the
 * telling field may come after a long one, so this looks further.
 */
export async function findInHead(
  path: string,
  matches: (value: unknown) => boolean,
  head?: Buffer,
): Promise<HeadValue | undefined> {
  const read = (length: number) => withFile(path, (file) => file.read(0, length));
  const bytes = head ?? (await read(HEAD_BYTES));
  const values = headValues(path, bytes);
  const found = values.find(({ value }) => matches(value));
  const first = values[0];
  if (found || !first?.cut || bytes.length < HEAD_BYTES) return found;
  if (Array.isArray(first.value) && first.value.length > 1) return undefined;
  return headValues(path, await read(LONG_HEAD_BYTES)).find(({ value }) => matches(value));
}

/** Byte ranges and line ends are found in UTF-8, so a UTF-16 file is recognised and then refused with the cure. */
export async function refuseUtf16(path: string): Promise<void> {
  if (!utf16Order(await withFile(path, (file) => file.read(0, 2)))) return;
  throw new Error("The file is UTF-16 text. Save it as UTF-8, for example with: iconv -f UTF-16 -t UTF-8");
}
