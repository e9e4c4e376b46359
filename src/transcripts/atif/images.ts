import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, extname, resolve, sep } from "node:path";
import type { ChatMessage } from "../../core/message.js";

const MEDIA_TYPES: Record<string, string> = {
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
  ".webp": "image/webp",
};

/** Replaces the paths of images in the trajectory's own folder by their data. Any other address stays as it is. */
export function inlineImages({ content }: ChatMessage, trajectory: string): void {
  for (const part of typeof content === "string" ? [] : content) {
    if (part.type !== "image") continue;
    const type = MEDIA_TYPES[extname(part.image).toLowerCase()];
    const path = resolve(dirname(trajectory), part.image);
    if (!type || !existsSync(path) || !realpathSync(path).startsWith(realpathSync(dirname(trajectory)) + sep)) continue;
    part.image = `data:${type};base64,${readFileSync(path, "base64")}`;
  }
}
