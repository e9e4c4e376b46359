import { InputError } from "../core/errors.js";
import { Decoder, unreadable } from "./decode.js";
import { openFile } from "./files.js";

const CHUNK = 1 << 18;

/** The text of a file of any size that a person saved, in pieces, with "\n" for every kind of line ending. */
export async function* streamText(path: string): AsyncGenerator<string> {
  const refuse = (error: unknown): never => {
    throw new InputError(`${path}  ${unreadable(error)}`, { cause: error });
  };
  const file = await openFile(path).catch(refuse);
  try {
    const decoder = new Decoder(path);
    let afterReturn = false;
    for (let offset = 0; offset < file.size; offset += CHUNK) {
      const text = decoder.decode(await file.read(offset, CHUNK).catch(refuse), offset + CHUNK >= file.size);
      yield (afterReturn && text.startsWith("\n") ? text.slice(1) : text).replace(/\r\n?/g, "\n");
      afterReturn = text.endsWith("\r");
    }
  } finally {
    file.close();
  }
}

/** Enough of the start of a file to tell its layout. */
export async function textHead(path: string): Promise<string> {
  for await (const piece of streamText(path)) return piece;
  return "";
}
