import { isUtf8 } from "node:buffer";
import { shorten } from "../../core/text.js";
import { fromWindows1252 } from "../../storage/code-page.js";
import { DecodeError, decodeText } from "../../storage/decode.js";
import { htmlText } from "./html-text.js";
import { type Extracted, type ParseRequest, parseApart } from "./parse-apart.js";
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

// Parsing and matching block the process, so what a hostile page can ask of them is bounded.
const MAX_CHARACTERS = 5e6;
const MAX_TAGS = 150_000;
/** A page of up to this many characters is parsed sooner than a thread starts. */
const SMALL_PAGE = 200_000;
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
  const isWestern = declared?.encoding === "windows-1252";
  if (declared && !provesItself && !declared.encoding.startsWith("utf-"))
    return isWestern ? fromWindows1252(bytes) : declared.decode(bytes);
  try {
    return decodeText(bytes, location);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    if (declared && !provesItself) return declared.decode(bytes);
    throw new SourceError("barred", location, error.line ? `Line ${error.line}: ${error.problem}` : error.problem);
  }
}

/** One spelling of line ends and accents, and no control characters to reach a terminal. */
function tidied(found: Extracted, { location, name }: RawDocument, ifEmpty = ""): DocumentText {
  if (found.text.length > MAX_CHARACTERS) {
    throw new SourceError("barred", location, `It has over ${MAX_CHARACTERS / 1e6} million characters. Split it.`);
  }
  const clean = (text: string): string =>
    text
      .replaceAll("\x1b[", "\0")
      .replace(/\0[\d;]{0,30}[A-Za-z]/g, "")
      .replace(/\r{1,2}\n|[\r\f\v\x85]/g, "\n")
      .replace(/[^\P{Cc}\n\t]|\ufeff/gu, "")
      .normalize()
      .trim();
  const text = clean(found.text);
  if (!text) throw new SourceError("barred", location, `It holds no text.${ifEmpty && ` ${ifEmpty}`}`);
  const title = clean(found.title ?? "") || /^#[^\S\n]+(.+)/.exec(text)?.[1] || name;
  return { title: shorten(title.replace(/\s+/g, " ").trim(), 200), text };
}

async function extracted(request: ParseRequest, location: string): Promise<Extracted> {
  const parsed = await parseApart(request);
  if (parsed.ok) return parsed.value;
  const kind = "pdf" in request ? "PDF" : "page";
  throw new SourceError("barred", location, `This ${kind} cannot be read (${parsed.problem}). Save it as plain text.`);
}

/** The text of a PDF, an HTML page or a text file. */
export async function documentText(raw: RawDocument, articleOnly = false): Promise<DocumentText> {
  const { location, bytes, contentType } = raw;
  if (/^\s*%PDF-/.test(bytes.toString("latin1", 0, 64))) {
    return tidied(await extracted({ pdf: bytes }, location), raw, "A scanned PDF needs OCR first.");
  }
  if (/^(image|audio|video|font)\//i.test(contentType)) {
    throw new SourceError("barred", location, "This is not HTML, PDF or text.");
  }
  const text = decoded(raw);
  if (!/html/i.test(contentType) && !HTML_START.test(text)) return tidied({ text }, raw);
  if (text.split(/<[a-z]/i, MAX_TAGS + 2).length > MAX_TAGS + 1) {
    throw new SourceError("barred", location, `It has over ${MAX_TAGS} HTML elements. Save it as plain text.`);
  }
  const apart = articleOnly || text.length > SMALL_PAGE;
  const found = await (apart ? extracted({ html: text, articleOnly }, location) : htmlText(text, false));
  return tidied(found, raw, "A page that scripts build must be saved as text first.");
}
