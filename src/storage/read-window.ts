import { readRange } from "./files.js";

const WINDOW = 1 << 16;
/** How far a read may be from the last one, and still show that the reader is going through the file. */
const NEAR = WINDOW / 2;

/** Reads texts from a file that only grows. Texts that lie near one another share a read. */
export class ReadWindow {
  #start = 0;
  #bytes: Buffer = Buffer.alloc(0);
  #last = 0;

  constructor(private readonly descriptor: number) {}

  text(offset: number, length: number): string {
    if (offset < this.#start || offset + length > this.#start + this.#bytes.length) {
      const isNear = Math.abs(offset - this.#last) < NEAR;
      // Units finish a little out of order, so the window also reaches back.
      this.#start = isNear ? Math.max(0, offset - NEAR) : offset;
      this.#bytes = readRange(this.descriptor, this.#start, offset - this.#start + length + (isNear ? WINDOW : 0));
    }
    this.#last = offset + length;
    return this.#bytes.toString("utf8", offset - this.#start, offset - this.#start + length);
  }
}
