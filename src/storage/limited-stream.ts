import type { OpenFile } from "./files.js";
import { JsonStream } from "./json-stream.js";
import { MAX_BYTES } from "./text-limits.js";

const CHUNK = 1 << 20;

export async function* chunksOf(file: OpenFile): AsyncGenerator<Buffer> {
  for (let offset = 0; offset < file.size; offset += CHUNK) yield await file.read(offset, CHUNK);
}

/** A `JsonStream` that gives up on a value once it is too long to hold. */
export class LimitedStream extends JsonStream {
  readonly #value: { bytes: number };

  constructor(chunks: AsyncIterable<Buffer>, tooLong: () => Error) {
    const value = { bytes: 0 };
    async function* counted(): AsyncGenerator<Buffer> {
      for await (const chunk of chunks) {
        yield chunk;
        value.bytes += chunk.length;
        // The first chunk may have been mostly another value's.
        if (value.bytes > MAX_BYTES + CHUNK) throw tooLong();
      }
    }
    super(counted());
    this.#value = value;
  }

  override value(): Promise<Buffer> {
    this.#value.bytes = 0;
    return super.value();
  }
}
