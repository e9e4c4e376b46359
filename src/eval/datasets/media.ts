import { readFileSync } from "node:fs";
import { basename, extname, resolve } from "node:path";
import { InputError } from "../../core/errors.js";
import type { Content } from "../../core/message.js";
import type { Media } from "../../models/providers/media.js";
import type { Sample } from "../sample.js";
import { existingPath } from "../sandboxes/sample-files.js";

const TYPES: Record<Media["type"], Record<string, string>> = {
  image: { png: "image/png", jpg: "image/jpeg", jpeg: "image/jpeg", gif: "image/gif", webp: "image/webp" },
  audio: { mp3: "audio/mpeg", wav: "audio/wav" },
  video: { mp4: "video/mp4", mpeg: "video/mpeg", mov: "video/quicktime" },
  document: { pdf: "application/pdf", txt: "text/plain", md: "text/markdown", csv: "text/csv", html: "text/html" },
};

const isMedia = (part: Content): part is Media => Object.hasOwn(TYPES, part.type);

/** A copy of the sample, in which each part that names a local file is what `change` makes of it. */
export function mapLocalMedia<S extends Sample>(sample: S, change: (path: string, part: Media) => object): S {
  if (typeof sample.input === "string") return sample;
  const changed = (part: Content): Content => {
    if (!isMedia(part)) return part;
    const source: string = Reflect.get(part, part.type);
    return /^(data|https?|gs):/.test(source) ? part : { ...part, ...change(source, part) };
  };
  const input = sample.input.map((message) =>
    typeof message.content === "string" ? message : { ...message, content: message.content.map(changed) },
  );
  return { ...sample, input };
}

function mediaType(path: string, part: Media): string | undefined {
  if (part.type === "document" && part.mime_type) return part.mime_type;
  return TYPES[part.type]["format" in part ? part.format : extname(path).slice(1).toLowerCase()];
}

export function checkMedia(sample: Sample, base: string, place: string): void {
  mapLocalMedia(sample, (source, part) => {
    const subject = `${place}  input: The ${part.type} ${JSON.stringify(source.slice(0, 200))}`;
    if (!existingPath(source, base)?.isFile) throw new InputError(`${subject} is not a file. Check the path.`);
    if (mediaType(source, part)) return part;
    const endings = Object.keys(TYPES[part.type]).join(", ");
    throw new InputError(`${subject} is of no known type. Use a data: URL, or a file that ends in one of: ${endings}.`);
  });
}

/** Providers never read paths, so checked media is given to them as data. */
export function withMediaInline<S extends Sample>(sample: S, base: string): S {
  return mapLocalMedia(sample, (source, part) => {
    const type = mediaType(source, part);
    const data = readFileSync(existingPath(source, base)?.path ?? resolve(base, source), "base64");
    const named = part.type === "document" && { filename: part.filename ?? basename(source), mime_type: type };
    return { [part.type]: `data:${type};base64,${data}`, ...named };
  });
}
