import type { LanguageModelV3, LanguageModelV3FilePart, LanguageModelV3Prompt } from "@ai-sdk/provider";
import type { Content } from "../../core/message.js";
import { ModelError } from "../backend.js";

export type Media = Extract<Content, { type: "image" | "audio" | "video" | "document" }>;

const SUBTYPES: Record<string, string> = { mp3: "mpeg", mov: "quicktime", jpg: "jpeg" };

function sourceOf(part: Media): { source: string; mediaType: string } {
  const typed = (format: string): string => `${part.type}/${SUBTYPES[format] ?? format}`;
  switch (part.type) {
    case "image": {
      const extension = /\.(png|jpe?g|gif|webp)(\?|$)/i.exec(part.image.slice(0, 2000))?.[1];
      return { source: part.image, mediaType: typed(extension?.toLowerCase() ?? "jpeg") };
    }
    case "audio":
      return { source: part.audio, mediaType: typed(part.format) };
    case "video":
      return { source: part.video, mediaType: typed(part.format) };
    case "document":
      return { source: part.document, mediaType: part.mime_type ?? "application/pdf" };
  }
}

/** Messages can come from untrusted transcripts, so a path is never read and a URL is never fetched from here. */
export function filePart(part: Media): LanguageModelV3FilePart {
  const { source, mediaType } = sourceOf(part);
  const file = {
    type: "file",
    mediaType,
    ...(part.type === "document" && { filename: part.filename }),
    ...(part.type === "image" && part.detail && { providerOptions: { openai: { imageDetail: part.detail } } }),
  } as const;
  const inline = /^data:([^;,]*)(?:;[^,]*)?;base64,/.exec(source);
  if (inline) return { ...file, mediaType: inline[1] || mediaType, data: source.slice(inline[0].length) };
  if (/^(https?|gs):/.test(source) && URL.canParse(source)) return { ...file, data: new URL(source) };
  throw new ModelError("request", `A message's ${part.type} is not a web address. Give it as a base64 data: URL.`);
}

/** A URL is passed on only where the provider says that its own servers fetch it. */
export async function rejectUnsupportedUrls(
  prompt: LanguageModelV3Prompt,
  model: Pick<LanguageModelV3, "supportedUrls">,
): Promise<void> {
  for (const { content } of prompt) {
    for (const part of typeof content === "string" ? [] : content) {
      if (part.type !== "file" || !(part.data instanceof URL)) continue;
      const url = part.data.href;
      const supported = Object.entries(await model.supportedUrls).some(
        ([type, patterns]) =>
          part.mediaType.startsWith(type.replace(/\*.*/, "")) && patterns.some((pattern) => pattern.test(url)),
      );
      if (supported) continue;
      throw new ModelError("request", `The model takes no ${part.mediaType} by URL. Give it as a base64 data: URL.`);
    }
  }
}

export function mediaContent(mediaType: string, data: string | Uint8Array): Media {
  const url = `data:${mediaType};base64,${typeof data === "string" ? data : Buffer.from(data).toString("base64")}`;
  return mediaType.startsWith("image/")
    ? { type: "image", image: url }
    : { type: "document", document: url, mime_type: mediaType };
}
