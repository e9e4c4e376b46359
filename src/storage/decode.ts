import { isAscii, isUtf8 } from "node:buffer";
import { readFile, stat } from "node:fs/promises";
import { codeOf, InputError, messageOf } from "../core/errors.js";
import { foreignAt, fromWindows1252, noteGuess } from "./code-page.js";
import { MAX_BYTES, megabytes } from "./text-limits.js";

/** Bytes that are not text in any encoding that can be told from them. */
export class DecodeError extends InputError {
  constructor(
    path: string,
    readonly problem: string,
    readonly line?: number,
  ) {
    super(`${path}${line ? `:${line}` : ""}  ${problem}`);
  }
}

export const DAMAGED_UTF16 = "This file is binary, or UTF-16 that is cut off or damaged. Save it as UTF-8 text.";

const SIGNATURES: readonly [start: string, what: string][] = [
  ["PK\x03\x04", "a ZIP archive, such as an .xlsx workbook. Save it as CSV or plain text"],
  ["\xd0\xcf\x11\xe0", "an Office file, such as an .xls workbook. Save it as CSV or plain text"],
  ["\x1f\x8b", "compressed with gzip. Unpack it first"],
  ["%PDF-", "a PDF. Save it as plain text"],
  ["\xff\xfe\0\0", "UTF-32. Save it as UTF-8"],
  ["\0\0\xfe\xff", "UTF-32. Save it as UTF-8"],
];

/** Why a file that starts so cannot be read as text, if its first bytes show that. */
export function notText(head: Buffer): string | undefined {
  const start = head.toString("latin1", 0, 8);
  const known = SIGNATURES.find(([signature]) => start.startsWith(signature));
  return known && `This file is ${known[1]}.`;
}

const UTF8_SEQUENCE = /[\xc2\xc3][\x80-\xbf]|[\xe1-\xef][\x80-\xbf]{2}|\xf0[\x90-\xbf][\x80-\xbf]{2}/;

function lineAt(text: string, index: number): number {
  let line = 1;
  for (const _ending of text.slice(0, index).matchAll(/\r\n?|\n/g)) line++;
  return line;
}

/** Without a mark, UTF-16 shows in the zero byte of every ASCII character, always on the same side. */
export function utf16Order(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, 4096);
  if (!head.includes(0)) return undefined;
  const zeros = (side: number): number => head.filter((byte, index) => byte === 0 && index % 2 === side).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) <= Math.max(head.length / 16, 4 * Math.min(even, odd))) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** The length of `bytes` without a UTF-8 character that the next piece may complete. */
function wholeLength(bytes: Buffer): number {
  const lead = bytes.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
  return lead < 0 ? bytes.length : Math.max(0, bytes.length - 3) + lead;
}

/** Decodes a file that a person saved, piece by piece. The first piece must be all of it, or some kilobytes. */
export class Decoder {
  #started = false;
  #utf16: InstanceType<typeof TextDecoder> | undefined;
  #held: Buffer = Buffer.alloc(0);
  #line = 1;
  #hasUtf8 = false;
  #legacyLine: number | undefined;

  constructor(private readonly path: string) {}

  decode(bytes: Buffer, last: boolean): string {
    const first = !this.#started;
    if (first) this.#start(bytes);
    const text = this.#utf16 ? this.#fromUtf16(bytes, last) : this.#fromBytes(bytes, last);
    if (text.includes("\0")) throw this.#binary();
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.#line++;
    return first ? text.replace(/^\ufeff+/, "") : text;
  }

  #start(bytes: Buffer): void {
    this.#started = true;
    const problem = notText(bytes);
    if (problem) throw new DecodeError(this.path, problem);
    const order = utf16Order(bytes);
    if (order) this.#utf16 = new TextDecoder(order, { fatal: true });
  }

  #binary(): DecodeError {
    return new DecodeError(this.path, "This is a binary file. Save it as UTF-8 text.");
  }

  #fromUtf16(bytes: Buffer, last: boolean): string {
    try {
      return this.#utf16?.decode(bytes, { stream: !last }) ?? "";
    } catch {
      throw new DecodeError(this.path, DAMAGED_UTF16);
    }
  }

  #fromBytes(piece: Buffer, last: boolean): string {
    const joined = this.#held.length > 0 ? Buffer.concat([this.#held, piece]) : piece;
    const bytes = last ? joined : joined.subarray(0, wholeLength(joined));
    this.#held = joined.subarray(bytes.length);
    const valid = isUtf8(bytes);
    if (!valid && bytes.includes(0)) throw this.#binary();
    const text = bytes.toString(valid ? "utf8" : "latin1");
    this.#hasUtf8 ||= valid ? !isAscii(bytes) : UTF8_SEQUENCE.test(text);
    if (!valid) this.#legacyLine ??= this.#line - 1 + lineAt(bytes.toString(), bytes.toString().indexOf("\ufffd"));
    if (this.#hasUtf8 && this.#legacyLine) {
      const problem = "This line is not UTF-8, though other text in the file is. Save it as UTF-8.";
      throw new DecodeError(this.path, problem, this.#legacyLine);
    }
    if (valid) return text;
    const western = fromWindows1252(bytes);
    const foreign = foreignAt(western);
    if (foreign >= 0) {
      const problem = "The encoding is not UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8.";
      throw new DecodeError(this.path, problem, this.#line - 1 + lineAt(text, foreign));
    }
    noteGuess(this.path, western);
    return western;
  }
}

/** The text of a file that a person saved, without its byte-order mark. Line endings are left as they are. */
export function decodeText(bytes: Uint8Array, path: string): string {
  return new Decoder(path).decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength), true);
}

export function unreadable(error: unknown): string {
  switch (codeOf(error)) {
    case "ENOENT":
    case "ENOTDIR":
      return "There is no such file. Check the path.";
    case "EISDIR":
      return "This is a folder. Name a file.";
    case "EACCES":
      return "You have no permission to read this file.";
    default:
      return `Cannot read this file: ${messageOf(error)}`;
  }
}

/** The whole text of a file that a person saved, with "\n" for every kind of line ending. */
export async function readText(path: string, limit = MAX_BYTES, fix = "Split it."): Promise<string> {
  const refuse = (error: unknown): never => {
    throw new InputError(`${path}  ${unreadable(error)}`, { cause: error });
  };
  const { size } = await stat(path).catch(refuse);
  if (size > limit) throw new InputError(`${path}  This file is over the limit of ${megabytes(limit)}. ${fix}`);
  return decodeText(await readFile(path).catch(refuse), path).replace(/\r\n?/g, "\n");
}
