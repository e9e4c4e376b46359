import { definedOnly, isRecord, type JsonObject, type JsonValue } from "../core/json.js";
import type { Content } from "../core/message.js";
import { asObject, asText } from "./loose-fields.js";

function mediaAddress(source: JsonObject): string | undefined {
  if (source.type === "base64") return `data:${asText(source.media_type) ?? ""};base64,${asText(source.data) ?? ""}`;
  return asText(source.url) ?? asText(source.path) ?? asText(source.file_id);
}

function image(part: JsonObject): Content | undefined {
  const { url, detail = part.detail } = asObject(part.image_url);
  const address = asText(part.image) ?? asText(part.image_url) ?? asText(url) ?? mediaAddress(asObject(part.source));
  return address ? { type: "image", image: address, ...definedOnly({ detail: asText(detail) }) } : undefined;
}

function document(part: JsonObject): Content | undefined {
  const source = asObject(part.source);
  if (source.type === "text") return { type: "text", text: asText(source.data) ?? "" };
  const file = { ...part, ...asObject(part.file) };
  const address = asText(file.file_data) ?? asText(file.file_url) ?? asText(file.file_id) ?? mediaAddress(source);
  const filename = asText(file.filename) ?? asText(part.title);
  return address ? { type: "document", document: address, ...definedOnly({ filename }) } : undefined;
}

/** The field that marks a part of each type as already being in Inspect's shape. */
const INSPECT_FIELDS: Record<string, string> = {
  reasoning: "reasoning",
  audio: "audio",
  video: "video",
  document: "document",
  data: "data",
  tool_use: "tool_type",
};

const SHOWN_AS_TEXT = ["reasoning", "summary", "name", "arguments", "result", "error"];

export function isInspectPart(part: unknown): part is Content {
  if (!isRecord(part) || typeof part.type !== "string") return false;
  const field = INSPECT_FIELDS[part.type];
  const isNested = (name: string): boolean => typeof (part[name] ?? "") === "object";
  return field !== undefined && part[field] != null && !SHOWN_AS_TEXT.some(isNested);
}

function knownPart(part: JsonObject): Content | undefined {
  switch (part.type) {
    case "refusal":
      return { type: "text", text: asText(part.refusal) ?? "", refusal: true };
    case "thinking":
      return {
        type: "reasoning",
        reasoning: asText(part.thinking) ?? "",
        ...definedOnly({ signature: asText(part.signature) }),
      };
    case "redacted_thinking":
      return { type: "reasoning", reasoning: asText(part.data) ?? "", redacted: true };
    case "image":
    case "image_url":
    case "input_image":
      return image(part);
    case "document":
    case "file":
    case "input_file":
      return document(part);
    case "input_audio": {
      const { data, format } = asObject(part.input_audio);
      return { type: "audio", audio: `data:audio/${format};base64,${data}`, format: format === "mp3" ? "mp3" : "wav" };
    }
    default:
      if (typeof part.text !== "string") return undefined;
      return { type: "text", text: part.text, ...(part.refusal === true && { refusal: true }) };
  }
}

/** One content part of OpenAI's, Anthropic's or Inspect's. Any other is kept as JSON text, where a scan sees it. */
export function contentPart(part: JsonValue): Content {
  if (typeof part === "string") return { type: "text", text: part };
  if (isInspectPart(part)) return definedOnly(part) as Content;
  return knownPart(asObject(part)) ?? { type: "text", text: JSON.stringify(part) };
}

export function contentParts(content: JsonValue | undefined): Content[] {
  if (content == null || content === "") return [];
  return (Array.isArray(content) ? content : [content]).map(contentPart);
}

/** Plain text as a string, and anything richer as parts. */
export function simplified(parts: readonly Content[]): string | Content[] {
  const texts = parts.flatMap((part) => (part.type === "text" && !part.refusal ? [part.text] : []));
  return texts.length === parts.length ? texts.join("\n") : [...parts];
}
