import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";

export function isWebUrl(location: string): boolean {
  return /^\s*https?:\/\//i.test(location);
}

/** The one spelling under which a source is stored. A fragment names a place in a source, not another source. */
export function sourceUrl(cited: string): string {
  const text = cited.trim();
  const url = isAbsolute(text) ? pathToFileURL(text) : URL.parse(text);
  if (!url) return text;
  url.hash = "";
  return url.href;
}
