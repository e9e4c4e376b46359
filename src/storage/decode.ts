import { isAscii, isUtf8 } from "node:buffer";
import { readFile, stat } from "node:fs/promises";
import { codeOf, InputError, messageOf } from "../core/errors.js";

/** The most text that is held at once: a whole file, or one record of a file that is streamed. */
export const MAX_BYTES = 256 * 1024 * 1024;

const SIGNATURES: readonly [start: string, what: string][] = [
  ["PK\x03\x04", "a ZIP archive, such as an .xlsx workbook. Save it as CSV or plain text"],
  ["\xd0\xcf\x11\xe0", "an Office file, such as an .xls workbook. Save it as CSV or plain text"],
  ["\x1f\x8b", "compressed with gzip. Unpack it first"],
  ["%PDF-", "a PDF. Save it as plain text"],
  ["\xff\xfe\0\0", "UTF-32. Save it as UTF-8"],
  ["\0\0\xfe\xff", "UTF-32. Save it as UTF-8"],
];

// Bytes 0x80 to 0x9F. Some Node releases decode "windows-1252" as Latin-1, which lacks them.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
// Bytes that Windows-1252 leaves unused, or more accented letters in a row than a Western word has.
const OTHER_CODE_PAGE = /[\x81\x8d\x8f\x90\x9d]|[\xc0-\xff]{4}|[\x80-\xff]{6}/;
const UTF8_SEQUENCE = /[\xc2\xc3][\x80-\xbf]|[\xe1-\xef][\x80-\xbf]{2}|\xf0[\x90-\xbf][\x80-\xbf]{2}/;

const lineAt = (text: string, index: number): number => text.slice(0, index).split(/\r\n?|\n/).length;

/** Without a mark, UTF-16 shows in the zero byte of every ASCII character, always on the same side. */
function utf16Order(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, 4096);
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
    const start = bytes.toString("latin1", 0, 8);
    const known = SIGNATURES.find(([signature]) => start.startsWith(signature));
    if (known) throw new InputError(`${this.path}  This file is ${known[1]}.`);
    const order = utf16Order(bytes);
    if (order) this.#utf16 = new TextDecoder(order, { fatal: true });
  }

  #binary(): InputError {
    return new InputError(`${this.path}  This is a binary file. Save it as UTF-8 text.`);
  }

  #fromUtf16(bytes: Buffer, last: boolean): string {
    try {
      return this.#utf16?.decode(bytes, { stream: !last }) ?? "";
    } catch {
      const problem = "This file is binary, or UTF-16 that is cut off or damaged. Save it as UTF-8 text.";
      throw new InputError(`${this.path}  ${problem}`);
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
      throw new InputError(`${this.path}:${this.#legacyLine}  ${problem}`);
    }
    if (valid) return text;
    const foreign = OTHER_CODE_PAGE.exec(text);
    if (foreign) {
      const problem = "The encoding is not UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8.";
      throw new InputError(`${this.path}:${this.#line - 1 + lineAt(text, foreign.index)}  ${problem}`);
    }
    return text.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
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

export async function readText(path: string): Promise<string> {
  const refuse = (error: unknown): never => {
    throw new InputError(`${path}  ${unreadable(error)}`, { cause: error });
  };
  const { size } = await stat(path).catch(refuse);
  if (size > MAX_BYTES)
    throw new InputError(`${path}  This file is over the limit of ${MAX_BYTES >> 20} MB. Split it.`);
  return decodeText(await readFile(path).catch(refuse), path);
}
