interface HtmlNode {
  nodeType: number;
  localName?: string;
  textContent: string | null;
  childNodes: Iterable<HtmlNode>;
  getAttribute?(name: string): string | null;
}

const TEXT_NODE = 3;
const names = (list: string): Set<string> => new Set(list.split(" "));
const UNREAD = names("title script style noscript template svg iframe select nav del s strike annotation");
const LINES = names("br li tr dt dd");
const BLOCKS = names(
  "p div h1 h2 h3 h4 h5 h6 ul ol dl table caption pre blockquote section article aside main header footer " +
    "figure figcaption details summary address form fieldset hr center",
);

function isUnread(node: HtmlNode, name: string): boolean {
  if (UNREAD.has(name)) return true;
  const hidden = node.getAttribute?.("hidden");
  if (hidden != null && hidden !== "until-found") return true;
  return /display\s*:\s*none|visibility\s*:\s*hidden/i.test(node.getAttribute?.("style") ?? "");
}

function startsWithNumber(node: HtmlNode, depth = 3): boolean {
  if (node.nodeType === TEXT_NODE) return /^[-−+]?\d/.test(node.textContent ?? "");
  const [first] = node.childNodes;
  return depth > 0 && first !== undefined && startsWithNumber(first, depth - 1);
}

function marksAround(node: HtmlNode, name: string): [before: string, after: string] {
  if (BLOCKS.has(name)) return ["\n\n", "\n\n"];
  if (LINES.has(name)) return ["\n", ""];
  if (name === "td" || name === "th" || name === "button") return [" ", "\t"];
  // Without a mark, ten squared would read as 102.
  return name === "sup" && startsWithNumber(node) ? ["^", ""] : ["", ""];
}

/** It keeps its own stack, since a page can nest deeper than calls can. */
function visibleText(root: HtmlNode): string {
  const parts: string[] = [];
  const pending: (string | { node: HtmlNode; pre: boolean })[] = [{ node: root, pre: false }];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (typeof next === "string") {
      parts.push(next);
      continue;
    }
    const { node, pre } = next;
    const name = node.localName?.toLowerCase() ?? "";
    if (node.nodeType === TEXT_NODE) {
      parts.push((node.textContent ?? "").replace(pre ? /[^\S\n]+/g : /\s+/g, " "));
    } else if (!isUnread(node, name)) {
      const [before, after] = marksAround(node, name);
      parts.push(before);
      pending.push(after);
      for (const child of [...node.childNodes].reverse()) pending.push({ node: child, pre: pre || name === "pre" });
    }
  }
  return parts.join("").replace(/\s+/g, (gap) => {
    const breaks = gap.split("\n").length - 1;
    return breaks > 0 ? "\n".repeat(Math.min(breaks, 2)) : gap.includes("\t") ? "\t" : " ";
  });
}

/** All that a reader of the page sees or, with `articleOnly`, its main article where it has one. */
export async function htmlText(html: string, articleOnly: boolean): Promise<{ title?: string; text: string }> {
  const { parseHTML } = await import("linkedom");
  const { document } = parseHTML(html);
  const heading = ["title", "h1"].map((tag) => document.querySelector(tag)?.textContent?.trim()).find(Boolean);
  const text = visibleText(document);
  if (!articleOnly || !document.querySelector("html > body")) return { title: heading, text };
  const { Readability } = await import("@mozilla/readability");
  const article = new Readability(document, { serializer: visibleText }).parse();
  return { title: heading, text: article?.content?.trim() || text };
}
