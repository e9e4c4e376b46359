import { isUtf8 } from "node:buffer";
import { readFile, stat } from "node:fs/promises";
import { codeOf, InputError, messageOf } from "../core/errors.js";

const MAX_BYTES = 256 * 1024 * 1024;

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

function decodeUtf16(bytes: Buffer, order: string, path: string): string {
  try {
    return new TextDecoder(order, { fatal: true }).decode(bytes);
  } catch {
    throw new InputError(`${path}  This file is binary, or UTF-16 that is cut off or damaged. Save it as UTF-8 text.`);
  }
}

function decodeLegacy(bytes: Buffer, path: string): string {
  const latin1 = bytes.toString("latin1");
  if (UTF8_SEQUENCE.test(latin1)) {
    const line = lineAt(bytes.toString(), bytes.toString().indexOf("\ufffd"));
    throw new InputError(
      `${path}:${line}  This line is not UTF-8, though other text in the file is. Save it as UTF-8.`,
    );
  }
  const foreign = OTHER_CODE_PAGE.exec(latin1);
  if (foreign) {
    const line = lineAt(latin1, foreign.index);
    throw new InputError(`${path}:${line}  The encoding is not UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8.`);
  }
  return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

/** The text of a file that a person saved, without its byte-order mark. Line endings are left as they are. */
export function decodeText(bytes: Uint8Array, path: string): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const start = buffer.toString("latin1", 0, 8);
  const known = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (known) throw new InputError(`${path}  This file is ${known[1]}.`);

  const order = utf16Order(buffer);
  const unicode = order ? decodeUtf16(buffer, order, path) : isUtf8(buffer) ? buffer.toString() : undefined;
  if ((unicode ?? buffer).includes("\0"))
    throw new InputError(`${path}  This is a binary file. Save it as UTF-8 text.`);
  return (unicode ?? decodeLegacy(buffer, path)).replace(/^\ufeff+/, "");
}

function unreadable(error: unknown): string {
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
