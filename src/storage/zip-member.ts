import { crc32, createInflateRaw, inflateRawSync } from "node:zlib";
import type { ZSTDDecoder } from "zstddec/stream";
import { messageOf } from "../core/errors.js";
import type { OpenFile } from "./files.js";
import type { ZipMember } from "./zip-directory.js";

const STORED = 0;
const DEFLATE = 8;
const ZSTD = 93;

const LOCAL_HEADER = 30;
const LOCAL_SIGNATURE = 0x04034b50;
/** Room for the local header's extra fields, so that one read nearly always does. */
const LIKELY_EXTRA = 64;
/** WebAssembly memory never shrinks, so larger members pass through it in pieces. */
const DECODE_AT_ONCE = 8 << 20;
const MAX_SIZE = 2 ** 31 - 1;

let decoder: Promise<ZSTDDecoder> | undefined;

/** Where it sees `fetch`, the decoder reads its own code through it, which loads a whole HTTP client on each thread. */
function withoutFetch<T>(begin: () => T): T {
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, "fetch");
  Reflect.deleteProperty(globalThis, "fetch");
  try {
    return begin();
  } finally {
    if (descriptor) Object.defineProperty(globalThis, "fetch", descriptor);
  }
}

function zstd(): Promise<ZSTDDecoder> {
  decoder ??= import("zstddec/stream").then(async ({ ZSTDDecoder }) => {
    const loaded = new ZSTDDecoder();
    await withoutFetch(() => loaded.init());
    return loaded;
  });
  return decoder;
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function damaged(member: ZipMember, reason: string): Error {
  return new Error(`${member.name} is damaged (${reason})`);
}

function verify(member: ZipMember, size: number, crc: number): void {
  if (size !== member.size) throw damaged(member, `it unpacks to ${size} bytes, not ${member.size}`);
  if (crc !== member.crc) throw damaged(member, "its checksum is wrong");
}

/** A member's bytes as the archive holds them, still compressed. */
export async function readStored(file: OpenFile, member: ZipMember): Promise<Buffer> {
  const { name, method, offset, storedSize } = member;
  if (member.encrypted) throw new Error(`${name} is encrypted`);
  if (method !== STORED && method !== DEFLATE && method !== ZSTD) {
    throw new Error(`${name} uses ZIP compression method ${method}; Inquest reads stored, deflate and zstd`);
  }
  const block = await file.read(offset, LOCAL_HEADER + Buffer.byteLength(name) + LIKELY_EXTRA + storedSize);
  if (block.length < LOCAL_HEADER || block.readUInt32LE(0) !== LOCAL_SIGNATURE) {
    throw damaged(member, "it is not where the ZIP directory says");
  }
  const start = LOCAL_HEADER + block.readUInt16LE(26) + block.readUInt16LE(28);
  const stored =
    start + storedSize <= block.length
      ? block.subarray(start, start + storedSize)
      : await file.read(offset + start, storedSize);
  if (stored.length < storedSize) throw damaged(member, "it is cut off");
  return stored;
}

async function* zstdChunks(stored: Buffer): AsyncGenerator<Buffer> {
  function* pieces(): Generator<Buffer> {
    for (let at = 0; at < stored.length; at += 1 << 20) yield stored.subarray(at, at + (1 << 20));
  }
  let idle = 0;
  for (const chunk of (await zstd()).decodeStreaming(pieces())) {
    // On bad input the decoder reports no error: it yields empty chunks for ever.
    idle = chunk.length === 0 ? idle + 1 : 0;
    if (idle > 1000) throw new Error("invalid zstd data");
    yield asBuffer(chunk);
  }
}

/** A member's content in pieces. Its length and checksum are checked after the last. */
export async function* unpackChunks(member: ZipMember, stored: Buffer): AsyncGenerator<Buffer> {
  let chunks: AsyncIterable<Buffer> | Buffer[] = [stored];
  if (member.method === ZSTD) chunks = zstdChunks(stored);
  if (member.method === DEFLATE) chunks = createInflateRaw({ chunkSize: 1 << 18 }).end(stored);
  let size = 0;
  let crc = 0;
  try {
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > member.size) throw new Error(`it unpacks to more than ${member.size} bytes`);
      if (chunk.length === 0) continue;
      crc = crc32(chunk, crc);
      yield chunk;
    }
  } catch (error) {
    throw damaged(member, messageOf(error));
  }
  verify(member, size, crc);
}

/** A member's whole content, checked against its length and checksum. */
export async function unpack(member: ZipMember, stored: Buffer): Promise<Buffer> {
  const { method, size } = member;
  if (size > MAX_SIZE) throw new Error(`${member.name} holds ${size} bytes; Inquest reads up to 2 GiB at once`);
  if (method !== STORED && (size > DECODE_AT_ONCE || size === 0)) {
    const whole = Buffer.allocUnsafe(size);
    let filled = 0;
    for await (const chunk of unpackChunks(member, stored)) filled += chunk.copy(whole, filled);
    return whole;
  }
  let bytes = stored;
  try {
    if (method === ZSTD) bytes = asBuffer((await zstd()).decode(stored, size));
    // One output chunk with room to spare saves a copy.
    if (method === DEFLATE) bytes = inflateRawSync(stored, { chunkSize: size + 64, maxOutputLength: size });
  } catch (error) {
    throw damaged(member, messageOf(error));
  }
  verify(member, bytes.length, crc32(bytes));
  return bytes;
}
