import { markdownAddress, markdownText } from "../../core/markdown.js";
import type { CheckedSource } from "../evidence/evidence-store.js";

export const UNCHECKED = "Imported from Petri, and made without citation checks.";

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
  const standing = verified
    ? `verified, level ${level}, snapshot ${snapshot}`
    : `**unverified**: ${markdownText(reason)}`;
  return `${title ? `${markdownText(title)}, ` : ""}${markdownAddress(url)} ${supports_or_contradicts} (${standing}): "${markdownText(quote)}"`;
}
