import type { JsonValue } from "../../core/json.js";
import type { OpenFile } from "../../storage/files.js";
import { type JsonItem, JsonStream } from "../../storage/json-stream.js";
import { openAsUtf8 } from "../../storage/utf8-view.js";
import { findInHead } from "../head-values.js";
import { jsonLines, type LineOptions, parseRecord, recordStream } from "../json-lines.js";
import { isVendorMessage } from "../vendor-message.js";
import { isChat, isConversation } from "./shape.js";

/** A line of a JSON lines file, an item of a JSON file's array, or the one object of a JSON file. */
export interface Piece {
  value: JsonValue;
  bytes: Buffer;
  start: number;
  end: number;
  /** How a message to the user names it. */
  place: string;
  among: "lines" | "items";
}

export async function* linePieces(path: string, options: LineOptions): AsyncGenerator<Piece> {
  for await (const line of jsonLines(path, options)) yield { ...line, place: `Line ${line.number}`, among: "lines" };
}

async function* itemPieces(
  path: string,
  items: AsyncIterable<JsonItem> | JsonItem[],
  onDamage?: (reason: string) => void,
): AsyncGenerator<Piece> {
  let number = 0;
  for await (const { bytes, offset } of items) {
    const place = `Item ${++number}`;
    const parsed = parseRecord(bytes, path);
    if (!parsed.ok) onDamage?.(`${place} ${parsed.problem}`);
    else yield { value: parsed.value ?? null, bytes, start: offset, end: offset + bytes.length, place, among: "items" };
  }
}

/** The pieces in a range of a file that holds one value, or some items of an array. */
export function rangePieces(file: OpenFile, start: number, end: number): AsyncGenerator<Piece> {
  async function* bracketed(): AsyncGenerator<Buffer> {
    yield* [Buffer.from("["), await file.read(start, end - start), Buffer.from("]")];
  }
  return itemPieces(file.path, new JsonStream(bracketed()).items());
}

async function* documentPieces(path: string, array: boolean, onDamage: (reason: string) => void) {
  const file = await openAsUtf8(path);
  try {
    const stream = recordStream(file);
    if (array) yield* itemPieces(path, stream.items(), onDamage);
    else {
      const offset = (await file.read(0, 1 << 16)).indexOf("{");
      const opening = (await file.read(0, Math.max(0, offset))).toString().trim();
      if (opening) throw new Error("Its JSON follows a comment or a Markdown fence. Remove that.");
      yield* itemPieces(path, [{ bytes: await stream.value(), offset }], onDamage);
    }
    await stream.finish();
  } finally {
    file.close();
  }
}

/** Tells JSON from JSON lines by the content, whatever the file is called. */
export async function* filePieces(path: string, onDamage: (reason: string) => void): AsyncGenerator<Piece> {
  const { value, multiline } = (await findInHead(path, isChat)) ?? {};
  const array = Array.isArray(value);
  if (multiline || (array && value.some(isConversation))) {
    yield* documentPieces(path, array, onDamage);
    return;
  }
  let last: Piece | undefined;
  let isExplained = false;
  const report = (reason: string): void => {
    isExplained = true;
    onDamage(reason);
  };
  // A session's unfinished line is one more turn, but here it may be a whole transcript.
  const onUnfinished = (number: number): void => {
    if (last && !isVendorMessage(last.value)) onDamage(`Line ${number} is cut off, so its conversation is left out.`);
  };
  for await (const piece of linePieces(path, { onDamage: report, onUnfinished })) {
    last = piece;
    yield piece;
  }
  if (!last && !isExplained) throw new Error("The JSON is cut short or damaged.");
}
