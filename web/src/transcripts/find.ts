import { type RefObject, useEffect } from "react";

export interface Match {
  row: number;
  /** Which occurrence in its row, from 0. */
  nth: number;
}

const patternOf = (text: string): RegExp => new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "gi");

/** Looks in the rows' data, so it reaches those that are not rendered. */
export function matchesIn(texts: readonly string[], wanted: string): Match[] {
  const pattern = patternOf(wanted);
  return texts.flatMap((text, row) => Array.from(text.match(pattern) ?? [], (_, nth) => ({ row, nth })));
}

/** Where a text is shown under `root`. It may run across elements, as from plain words into bold ones. */
function rangesIn(root: Element, wanted: string): Range[] {
  return [...root.querySelectorAll("[data-searched]")].flatMap((block) => {
    const matches = [...(block.textContent ?? "").matchAll(patternOf(wanted))];
    const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
    let [node, before] = [walker.nextNode(), 0];
    const pointAt = (offset: number): [Node, number] => {
      for (; node && offset > before + (node.nodeValue?.length ?? 0); node = walker.nextNode())
        before += node.nodeValue?.length ?? 0;
      return [node ?? block, offset - before];
    };
    return matches.map((match) => {
      const range = new Range();
      range.setStart(...pointAt(match.index));
      range.setEnd(...pointAt(match.index + match[0].length));
      return range;
    });
  });
}

/** Markdown hides some of its source, so a row may show fewer occurrences than it has. */
export function rangeOf(row: Element, wanted: string, nth: number): Range | undefined {
  const ranges = rangesIn(row, wanted);
  return ranges[nth] ?? ranges.at(-1);
}

function paint(name: string, ranges: Range[]): () => void {
  const highlight = CSS.highlights.get(name) ?? new Highlight();
  CSS.highlights.set(name, highlight);
  for (const range of ranges) highlight.add(range);
  return () => {
    for (const range of ranges) highlight.delete(range);
  };
}

/** Marks the occurrences in whichever rows are rendered. */
export function usePaintedMatches(list: RefObject<HTMLElement | null>, wanted: string, current?: Match): void {
  useEffect(() => {
    const root = list.current;
    if (!root || !wanted || !("highlights" in CSS)) return;
    let erasers: (() => void)[] = [];
    const erase = (): void => {
      for (const eraser of erasers) eraser();
    };
    const repaint = (): void => {
      erase();
      const row = current && root.querySelector(`[data-index="${current.row}"]`);
      const range = row && rangeOf(row, wanted, current.nth);
      erasers = [paint("found", rangesIn(root, wanted)), paint("found-current", range ? [range] : [])];
    };
    const observer = new MutationObserver(repaint);
    observer.observe(root, { childList: true, characterData: true, subtree: true });
    repaint();
    return () => {
      observer.disconnect();
      erase();
    };
  }, [list, wanted, current]);
}
