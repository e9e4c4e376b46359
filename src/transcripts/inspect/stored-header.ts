import { type OpenFile, withFile } from "../../storage/files.js";
import { parseJsonBytes } from "../../storage/json-fields.js";
import { JsonStream } from "../../storage/json-stream.js";
import { withUtf8 } from "../../storage/utf8-view.js";
import type { ZipDirectory } from "../../storage/zip-directory.js";
import { readStored, unpack } from "../../storage/zip-member.js";
import { directoryOf } from "./eval-archive.js";
import { checkVersion, type LogHeader, parseHeader } from "./header.js";
import { malformed } from "./sample.js";
import type { Fields } from "./shape.js";

const NEEDED = ["version", "status", "eval", "plan"];
const KEPT = [...NEEDED, "results", "stats", "error"];

export interface StoredHeader {
  header: LogHeader;
  /** As the file has it, checked no further than `header` needs. It may hold keys. */
  document: Fields;
}

/** A run that is still going, or that crashed, has only the start of its journal. */
export async function evalHeader(file: OpenFile, directory: ZipDirectory): Promise<StoredHeader> {
  const member = directory.get("header.json") ?? directory.get("_journal/start.json");
  if (!member) throw new Error("it is not an Inspect log: it has neither header.json nor _journal/start.json");
  const bytes = await unpack(member, await readStored(file, member));
  try {
    const document = parseJsonBytes(bytes);
    return { header: parseHeader(document, ".eval"), document: document as Fields };
  } catch (error) {
    throw error instanceof SyntaxError ? malformed(member.name, error) : error;
  }
}

/** Inspect writes the header first. When another tool has moved some of it, this reads on past the samples. */
export async function jsonHeader(file: OpenFile): Promise<StoredHeader> {
  if (file.size === 0) throw new Error("the file is empty");
  const stream = JsonStream.of(file);
  const document: Fields = {};
  for await (const name of stream.names()) {
    if (name === "samples" && NEEDED.every((needed) => needed in document)) break;
    if (KEPT.includes(name)) document[name] = parseJsonBytes(await stream.value());
    else await stream.skip();
    checkVersion(document.version, ".json");
  }
  return { header: parseHeader(document, ".json"), document };
}

export function storedHeader(path: string): Promise<StoredHeader> {
  if (!/\.eval$/i.test(path)) return withUtf8(path, jsonHeader);
  return withFile(path, async (file) => evalHeader(file, await directoryOf(file)));
}
