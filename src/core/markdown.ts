import { printable } from "./text.js";

/** What can start a tag, a link, an image or a code span. */
const ACTIVE = /[\\<[\]`]/g;
const STYLING = /[|*~]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;
/** The marks that make a line a heading, a quotation, a list or a rule, and those that close a heading. */
const BLOCK = /^(?:>|#(?=#*( |$))|[-+](?= |$)|[-=](?=[-= ]*$))|(?<=^\d{1,9})[.)](?= |$)|(?<= )#(?=#*$)/g;

const inert = (text: string): string => printable(text.replace(/\s+/g, " ").trim()).replace(ACTIVE, "\\$&");
const cellText = (text: string): string => inert(text).replace(STYLING, "\\$&");

/** Others' text as one line that a Markdown reader shows as it is. */
export const markdownText = (text: string): string => cellText(text).replace(BLOCK, "\\$&");

/** Others' Markdown as a quotation, which keeps its emphasis and lists but has no tag, link or image. */
export const markdownQuote = (page: string): string =>
  page.trim().replace(/^.*$/gm, (line) => `> ${inert(line)}`.trimEnd());

/** A link that shows its own address. Any other kind of address is text. */
export function markdownAddress(url: string): string {
  if (!/^(https?|file):\/\//.test(url)) return markdownText(url);
  return `<${url.replace(/[\s<>\p{Cc}\p{Cf}]/gu, encodeURIComponent)}>`;
}

/** Others' text in a block that nothing in it can close. */
export function markdownBlock(language: string, text: string): string[] {
  const longest = (text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 2);
  const fence = "`".repeat(longest + 1);
  return [fence + language, ...text.split(/\r\n?|\n/).map(printable), fence];
}

export const markdownRow = (cells: readonly string[]): string => `| ${cells.map(cellText).join(" | ")} |`;

/** The first row is the header. */
export function markdownTable([header = [], ...rows]: readonly string[][]): string[] {
  return [header, header.map(() => "---"), ...rows].map(markdownRow);
}
