import { parseJson } from "../core/lenient-json.js";
import { utf16Order } from "../storage/decode.js";
import { firstFault } from "../storage/document-json.js";
import { withFile } from "../storage/files.js";
import { endOfString, MAX_DEPTH } from "../storage/text-limits.js";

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
/** A Markdown fence or comments, which the reader goes on to refuse. */
const PREAMBLE = /^(?:\s*(?:```|\/\/).*){1,8}/;

export function headText(head: Buffer): string {
  const order = utf16Order(head.subarray(0, 256));
  if (!order) return head.toString();
  const units = Buffer.from(head.subarray(0, head.length & ~1));
  return (order === "utf-16be" ? units.swap16() : units).toString("utf16le");
}

function parsed(json: string): unknown {
  try {
    return parseJson(json);
  } catch {
    return undefined;
  }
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
      if (closers.length > MAX_DEPTH) break;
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

/** What comes before a broken value's fault. It tells whose file this is, so that the fault is reported. */
function soundPart(json: string): unknown {
  const start = json.slice(0, HEAD_BYTES);
  return valueAt(start.slice(0, firstFault(start)), 0).value;
}

/** The first values of a JSON or JSON lines file, in UTF-8 or UTF-16. Other files have none. */
export function headValues(path: string, head: Buffer): HeadValue[] {
  const named = /\.(jsonl|ndjson)$/i.test(path);
  const isJson = /\.json$/i.test(path);
  const fromFirstValue = (text: string): string => (isJson ? text.replace(PREAMBLE, "") : text).trimStart();
  if (!named && !/^[[{]/.test(fromFirstValue(headText(head.subarray(0, 256))))) return [];
  const text = fromFirstValue(headText(head));
  const values: HeadValue[] = [];
  const opening = /^[[{]/gm;
  for (let tries = 0; tries < MOST_VALUES; tries++) {
    const start = opening.exec(text)?.index;
    if (start === undefined) break;
    const { value: whole, end, cut } = valueAt(text, start);
    const isData = named || /^[[{\s]+"/.test(text);
    const value = whole ?? (named || (isData && tries === 0) ? soundPart(text.slice(start, end)) : undefined);
    if (value === undefined) {
      // Prose and logs can open with a bracket and quote JSON further down.
      if (!isData && values.length === 0) break;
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
