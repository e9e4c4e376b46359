import { isAbsolute } from "node:path";
import { unescape as unescapeText } from "node:querystring";
import { pathToFileURL } from "node:url";

export function isWebUrl(location: string): boolean {
  return /^\s*https?:\/\//i.test(location);
}

/** What an address asks of its server, in words. A search page repeats these, whatever they say. */
export function queryText(url: string): string {
  const parsed = isWebUrl(url) ? URL.parse(url) : null;
  const steps = (parsed?.pathname.split("/") ?? []).map((step) => unescapeText(step));
  const asked = [...steps, ...(parsed?.searchParams.values() ?? [])];
  return asked.flatMap((text) => [text, text.replace(/[-_+]/g, " ")]).join("\n");
}

/** The one spelling under which a source is stored. A fragment names a place in a source, not another source. */
export function sourceUrl(cited: string): string {
  const text = cited.trim();
  const url = isAbsolute(text) ? pathToFileURL(text) : URL.parse(text);
  if (!url) return text;
  url.hash = "";
  return url.href;
}
