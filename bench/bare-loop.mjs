// The least that reading a folder of logs takes on one thread: unzip each sample, and parse it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import yauzl from "yauzl";
import { ZSTDDecoder } from "zstddec";

const folder = process.argv[2];
const decoder = new ZSTDDecoder();
await decoder.init();
for (const name of readdirSync(folder)) {
  const log = readFileSync(join(folder, name));
  for await (const entry of (await yauzl.fromBufferPromise(log)).eachEntry()) {
    if (!entry.fileName.startsWith("samples/")) continue;
    const header = entry.relativeOffsetOfLocalHeader;
    const start = header + 30 + log.readUInt16LE(header + 26) + log.readUInt16LE(header + 28);
    const bytes = decoder.decode(log.subarray(start, start + entry.compressedSize), entry.uncompressedSize);
    JSON.parse(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString());
  }
}
