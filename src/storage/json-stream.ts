import type { OpenFile } from "./files.js";
import {
  byteOrderMarkLength,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  skipSpace,
  syntaxError,
  ValueScanner,
} from "./json-scan.js";

const CHUNK = 1 << 20;

export interface JsonItem {
  bytes: Buffer;
  offset: number;
}

/** Walks a JSON document of any size from start to end, holding one chunk and one value. */
export class JsonStream {
  private readonly chunks: AsyncIterator<Buffer>;
  private chunk: Buffer = Buffer.alloc(0);
  private at = 0;
  private passed = 0;

  constructor(chunks: AsyncIterable<Buffer>) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  static of(file: OpenFile): JsonStream {
    async function* chunks(): AsyncGenerator<Buffer> {
      for (let offset = 0; offset < file.size; offset += CHUNK) yield await file.read(offset, CHUNK);
    }
    return new JsonStream(chunks());
  }

  /** The names in the object that comes next. After each, take its value with `value`, `skip`, `items` or `names`. */
  async *names(): AsyncGenerator<string> {
    await this.expect(OPEN_OBJECT, "an object");
    for (let first = true; (await this.peek()) !== CLOSE_OBJECT; first = false) {
      if (!first) await this.expect(COMMA, '"," or "}"');
      const found = await this.peek();
      if (found !== QUOTE) throw syntaxError("a field name", found, this.offset);
      const name: string = JSON.parse((await this.value()).toString());
      await this.expect(COLON, '":"');
      yield name;
    }
    this.at++;
  }

  /** The items of the array that comes next, undecoded. `null` counts as an empty array. */
  async *items(): AsyncGenerator<JsonItem> {
    for await (const batch of this.itemBatches()) for (const item of batch) yield item;
  }

  /** As `items`, but a chunk's worth at a time. */
  async *itemBatches(): AsyncGenerator<JsonItem[]> {
    const found = await this.peek();
    const start = this.offset;
    if (found !== OPEN_ARRAY) {
      if (found === "n".charCodeAt(0) && (await this.value()).toString() === "null") return;
      throw syntaxError("an array", found, start);
    }
    this.at++;
    for (let first = true; (await this.peek()) !== CLOSE_ARRAY; first = false) {
      if (!first) await this.expect(COMMA, '"," or "]"');
      const bytes = await this.value();
      const batch = [{ bytes, offset: this.offset - bytes.length }];
      for (let item = this.itemInChunk(); item; item = this.itemInChunk()) batch.push(item);
      yield batch;
    }
    this.at++;
  }

  /** The array's next item, if it is sound and lies whole in the chunk at hand. Else nothing is passed. */
  private itemInChunk(): JsonItem | undefined {
    const { chunk } = this;
    const comma = skipSpace(chunk, this.at);
    const start = skipSpace(chunk, comma + 1);
    const end = chunk[comma] === COMMA ? new ValueScanner(chunk[start]).scan(chunk, start) : -1;
    if (end <= start) return undefined;
    this.at = end;
    return { bytes: chunk.subarray(start, end), offset: this.passed + start };
  }

  /** The value that comes next, undecoded. */
  async value(): Promise<Buffer> {
    const pieces: Buffer[] = [];
    await this.pass(pieces);
    return pieces.length === 1 && pieces[0] ? pieces[0] : Buffer.concat(pieces);
  }

  skip(): Promise<void> {
    return this.pass();
  }

  /** Checks that nothing follows the document. */
  async finish(): Promise<void> {
    const found = await this.peek();
    if (found !== undefined) throw syntaxError("the end", found, this.offset);
  }

  private get offset(): number {
    return this.passed + this.at;
  }

  private async pass(pieces?: Buffer[]): Promise<void> {
    const found = await this.peek();
    const start = this.offset;
    const scanner = new ValueScanner(found);
    do {
      const end = scanner.scan(this.chunk, this.at);
      pieces?.push(this.chunk.subarray(this.at, end < 0 ? undefined : end));
      if (end >= 0) {
        this.at = end;
        if (this.offset === start) throw syntaxError("a value", found, start);
        return;
      }
    } while (await this.refill());
    throw syntaxError("a value", undefined, this.offset);
  }

  private async expect(byte: number, expected: string): Promise<void> {
    const found = await this.peek();
    if (found !== byte) throw syntaxError(expected, found, this.offset);
    this.at++;
  }

  private async peek(): Promise<number | undefined> {
    do {
      this.at = skipSpace(this.chunk, this.at);
    } while (this.at === this.chunk.length && (await this.refill()));
    return this.chunk[this.at];
  }

  private async refill(): Promise<boolean> {
    let next = await this.chunks.next();
    while (!next.done && next.value.length === 0) next = await this.chunks.next();
    this.passed += this.chunk.length;
    this.chunk = next.done ? Buffer.alloc(0) : next.value;
    this.at = this.passed === 0 ? byteOrderMarkLength(this.chunk) : 0;
    return !next.done;
  }
}
