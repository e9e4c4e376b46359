import { closeSync, openSync, writeSync } from "node:fs";
import { constants, crc32, deflateRawSync } from "node:zlib";

const MAX_32 = 0xffffffff;
const CHUNK_CHARACTERS = 1 << 18;
const QUEUED_BYTES = 1 << 16;
const ENTRIES_IN_A_BLOCK = 256;
const VERSION = 45;
const UTF8_NAMES = 0x800;
const DEFLATE = 8;
/** Midnight on 1 January 1980, the first date that ZIP can hold. */
const DOS_TIME = 0x00210000;

type Field = [bytes: 2 | 4 | 8, value: number];

function packed(...fields: Field[]): Buffer {
  const buffer = Buffer.allocUnsafe(fields.reduce((sum, [bytes]) => sum + bytes, 0));
  let at = 0;
  for (const [bytes, value] of fields) {
    at = bytes === 8 ? buffer.writeBigUInt64LE(BigInt(value), at) : buffer.writeUIntLE(value, at, bytes);
  }
  return buffer;
}

/**
 * Writes a ZIP file one member at a time, in deflate, which every release of Inspect reads. `yazl` walks all earlier
 * members after each one, and a log has a member for each sample.
 */
export class ZipWriter {
  readonly #descriptor: number;
  /** Entries are joined in blocks, since each would keep alive the pooled buffer that it was made in. */
  readonly #directory: Buffer[] = [];
  readonly #entries: Buffer[] = [];
  #count = 0;
  #queued: Buffer[] = [];
  #written = 0;
  /** With what is queued. */
  #size = 0;

  constructor(path: string) {
    this.#descriptor = openSync(path, "w");
  }

  #writeAt(position: number, bytes: Buffer): void {
    for (let done = 0; done < bytes.length; ) {
      done += writeSync(this.#descriptor, bytes, done, bytes.length - done, position + done);
    }
  }

  #drain(): void {
    this.#writeAt(this.#written, Buffer.concat(this.#queued));
    [this.#queued, this.#written] = [[], this.#size];
  }

  #write(bytes: Buffer): void {
    if (this.#size - this.#written > QUEUED_BYTES) this.#drain();
    this.#queued.push(bytes);
    this.#size += bytes.length;
  }

  async add(name: string, pieces: AsyncIterable<string> | string): Promise<void> {
    const [nameBytes, start] = [Buffer.from(name), this.#size];
    const header = Buffer.allocUnsafe(30 + nameBytes.length);
    this.#write(header);
    let [pending, checksum, plain, stored] = ["", 0, 0, 0];
    // Pieces that each end in a full flush join into one deflate stream.
    const flush = (finishFlush: number): void => {
      const bytes = Buffer.from(pending);
      const deflated = deflateRawSync(bytes, { finishFlush });
      this.#write(deflated);
      // Node's crc32 can give 0 for no bytes, whatever it started from.
      if (bytes.length > 0) checksum = crc32(bytes, checksum);
      [pending, plain, stored] = ["", plain + bytes.length, stored + deflated.length];
    };
    if (typeof pieces === "string") pending = pieces;
    else {
      for await (const piece of pieces) {
        if (pending.length > CHUNK_CHARACTERS) flush(constants.Z_FULL_FLUSH);
        pending += piece;
      }
    }
    flush(constants.Z_FINISH);
    if (plain >= MAX_32) throw new Error(`${name} is larger than 4 GB.`);

    const about = packed(
      [2, VERSION],
      [2, UTF8_NAMES],
      [2, DEFLATE],
      [4, DOS_TIME],
      [4, checksum],
      [4, stored],
      [4, plain],
      [2, nameBytes.length],
    );
    header.set(Buffer.concat([packed([4, 0x04034b50]), about, packed([2, 0]), nameBytes]));
    if (start < this.#written) this.#writeAt(start, header);
    const extra = start >= MAX_32 ? packed([2, 1], [2, 8], [8, start]) : packed();
    const place = packed([2, extra.length], [2, 0], [2, 0], [2, 0], [4, 0], [4, Math.min(start, MAX_32)]);
    this.#entries.push(packed([4, 0x02014b50], [2, VERSION]), about, place, nameBytes, extra);
    if (++this.#count % ENTRIES_IN_A_BLOCK === 0) this.#directory.push(Buffer.concat(this.#entries.splice(0)));
  }

  /** Writes the directory, without which the file is no ZIP. */
  finish(): void {
    const [start, count] = [this.#size, this.#count];
    for (const block of [...this.#directory, ...this.#entries]) this.#write(block);
    const [end, length] = [this.#size, this.#size - start];
    if (count >= 0xffff || end >= MAX_32) {
      this.#write(
        packed(
          [4, 0x06064b50],
          [8, 44],
          [2, VERSION],
          [2, VERSION],
          [4, 0],
          [4, 0],
          [8, count],
          [8, count],
          [8, length],
          [8, start],
        ),
      );
      this.#write(packed([4, 0x07064b50], [4, 0], [8, end], [4, 1]));
    }
    const shown = Math.min(count, 0xffff);
    this.#write(
      packed([4, 0x06054b50], [4, 0], [2, shown], [2, shown], [4, length], [4, Math.min(start, MAX_32)], [2, 0]),
    );
    this.#drain();
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}
