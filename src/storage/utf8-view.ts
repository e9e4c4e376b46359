import { DAMAGED_UTF16, DecodeError, utf16Order } from "./decode.js";
import { type OpenFile, openFile } from "./files.js";

const BLOCK = 1 << 16;
const KEPT_FILES = 64;

/** Where each block of a UTF-16 file starts in its UTF-8 form. The last entry is the size of that form. */
type Starts = number[];
type Order = NonNullable<ReturnType<typeof utf16Order>>;

/** A file of many transcripts is opened once for each, and must not be measured each time. */
const measured = new Map<string, { order: Order; starts: Starts } | undefined>();

/** A character that spans two blocks belongs to the second. So a last one that is only half written is left out. */
async function block(file: OpenFile, order: Order, index: number): Promise<Buffer> {
  const before = index > 0 ? 2 : 0;
  const bytes = await file.read(index * BLOCK - before, BLOCK + before);
  const opensPair = ((bytes[order === "utf-16le" ? 1 : 0] ?? 0) & 0xfc) === 0xd8;
  const decoder = new TextDecoder(order, { fatal: true, ignoreBOM: index > 0 });
  try {
    return Buffer.from(decoder.decode(bytes.subarray(opensPair ? 0 : before), { stream: true }));
  } catch {
    throw new DecodeError(file.path, DAMAGED_UTF16);
  }
}

async function measure(file: OpenFile): Promise<{ order: Order; starts: Starts } | undefined> {
  const order = utf16Order(await file.read(0, 256));
  if (!order) return undefined;
  const starts = [0];
  for (let index = 0; index * BLOCK < file.size; index++)
    starts.push((starts[index] ?? 0) + (await block(file, order, index)).length);
  return { order, starts };
}

function view(file: OpenFile, order: Order, starts: Starts): OpenFile {
  const size = starts.at(-1) ?? 0;
  return {
    ...file,
    size,
    async read(offset, length) {
      const end = Math.min(size, offset + length);
      if (end <= offset) return Buffer.alloc(0);
      const first = starts.findLastIndex((start) => start <= offset);
      const blocks: Buffer[] = [];
      for (let index = first; (starts[index] ?? end) < end; index++) blocks.push(await block(file, order, index));
      const skipped = starts[first] ?? 0;
      return Buffer.concat(blocks).subarray(offset - skipped, end - skipped);
    },
  };
}

/** A text file for readers that go by byte ranges. One in UTF-16 reads as if it had been saved as UTF-8. */
export async function openAsUtf8(path: string): Promise<OpenFile> {
  const file = await openFile(path);
  try {
    const key = `${path}\0${file.size} ${file.modified} ${file.etag}`;
    const form = measured.has(key) ? measured.get(key) : await measure(file);
    measured.delete(key);
    measured.set(key, form);
    if (measured.size > KEPT_FILES) measured.delete(measured.keys().next().value ?? "");
    return form ? view(file, form.order, form.starts) : file;
  } catch (error) {
    file.close();
    throw error;
  }
}

export async function withUtf8<T>(path: string, use: (file: OpenFile) => Promise<T>): Promise<T> {
  const file = await openAsUtf8(path);
  try {
    return await use(file);
  } finally {
    file.close();
  }
}
