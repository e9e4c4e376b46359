import { isUtf8 } from "node:buffer";
import { messageOf } from "../../core/errors.js";
import { shorten } from "../../core/text.js";
import { decodeText } from "../../storage/decode.js";
import { htmlText } from "./html-text.js";
import { pdfText } from "./pdf-text.js";
import { SourceError } from "./source-error.js";

export interface DocumentText {
  title: string;
  text: string;
}

export interface RawDocument {
  location: string;
  bytes: Buffer;
  /** As a server gave it, or as a file's name implies. */
  contentType: string;
  /** The title, if the document has none. */
  name: string;
}

const CHARSET = /(?:charset|encoding)\s*=\s*["']?([\w-]+)/i;
const HTML_START = /^\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)\b/i;

function decoderFor(label: string | undefined): InstanceType<typeof TextDecoder> | undefined {
  try {
    return label ? new TextDecoder(label) : undefined;
  } catch {
    return undefined;
  }
}

function decoded({ location, bytes, contentType }: RawDocument): string {
  const tags = bytes.toString("latin1", 0, 2048).match(/<(meta|\?xml)\b[^>]*>/gi) ?? [];
  const declared = decoderFor(CHARSET.exec([contentType, ...tags].join(" "))?.[1]);
  // A declaration outlives a change of encoding, so what the bytes themselves prove comes first.
  const provesItself = isUtf8(bytes) || bytes.includes(0);
  if (declared && !provesItself && !/^(utf-|windows-1252)/.test(declared.encoding)) return declared.decode(bytes);
  try {
    return decodeText(bytes, "");
  } catch (error) {
    if (declared && !provesItself) return declared.decode(bytes);
    const [, line, problem = ""] = /^(?::(\d+))?\s*(.*)/s.exec(messageOf(error)) ?? [];
    throw new SourceError("barred", location, line ? `Line ${line}: ${problem}` : problem);
  }
}

/** One spelling of line ends and accents, and no control characters to reach a terminal. */
export function tidied(found: { title?: string; text: string }, location: string, name: string): DocumentText {
  const clean = (text: string): string =>
    text
      .replace(/\r+\n|[\r\f\v\x85]/g, "\n")
      .replace(/[^\P{Cc}\n\t]|\ufeff/gu, "")
      .normalize()
      .trim();
  const text = clean(found.text);
  if (!text) {
    const reason = "It holds no text. A scan needs OCR first, and a page that scripts build must be saved as text.";
    throw new SourceError("barred", location, reason);
  }
  const title = clean(found.title ?? "") || /^#[^\S\n]+(.+)/.exec(text)?.[1] || name;
  return { title: shorten(title.replace(/\s+/g, " ").trim(), 200), text };
}

/** The text of a PDF, an HTML page or a text file. */
export async function documentText(raw: RawDocument, articleOnly = false): Promise<DocumentText> {
  const { location, bytes, contentType, name } = raw;
  if (/^\s*%PDF-/.test(bytes.toString("latin1", 0, 64))) return tidied(await pdfText(bytes, location), location, name);
  if (/^(image|audio|video|font)\//i.test(contentType)) {
    throw new SourceError("barred", location, "This is not HTML, PDF or text.");
  }
  const text = decoded(raw);
  const isHtml = /html/i.test(contentType) || HTML_START.test(text);
  return tidied(isHtml ? await htmlText(text, articleOnly) : { text }, location, name);
}
