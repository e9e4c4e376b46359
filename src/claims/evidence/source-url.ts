import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";

export function isWebUrl(location: string): boolean {
  return /^\s*https?:\/\//i.test(location);
}

/** What an address asks of its server, in words. A search page repeats these, whatever they say. */
export function queryText(url: string): string {
  return [...(URL.parse(url)?.searchParams.values() ?? [])].join("\n");
}

/** The one spelling under which a source is stored. A fragment names a place in a source, not another source. */
export function sourceUrl(cited: string): string {
  const text = cited.trim();
  const url = isAbsolute(text) ? pathToFileURL(text) : URL.parse(text);
  if (!url) return text;
  url.hash = "";
  return url.href;
}
