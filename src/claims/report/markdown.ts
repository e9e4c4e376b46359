import type { CheckedSource } from "../evidence/evidence-store.js";

export const UNCHECKED = "Imported from Petri, and made without citation checks.";

/** Others' text as one line that can start no tag, link or code span. */
export const inline = (text: string): string =>
  text
    .replace(/\s+/g, " ")
    .trim()
    .replace(/[\\<[\]`]/g, "\\$&");

export function sourceText({
  url,
  title,
  quote,
  verified,
  reason = "",
  level,
  snapshot,
  supports_or_contradicts,
}: CheckedSource): string {
  const address = /^(https?|file):\/\//.test(url) ? `<${url.replace(/[\s<>]/g, encodeURIComponent)}>` : inline(url);
  const standing = verified ? `verified, level ${level}, snapshot ${snapshot}` : `**unverified**: ${inline(reason)}`;
  return `${title ? `${inline(title)}, ` : ""}${address} ${supports_or_contradicts} (${standing}): "${inline(quote)}"`;
}
