import { cutPoint } from "../../core/text.js";
import type { TokenCounter } from "../../models/tokens.js";
import { type Numbered, numberedLine } from "../render/numbering.js";

/** Enough for a label, the mark of a continued message and a few characters. */
export const SMALLEST_BUDGET = 48;

const CONTINUED = "(continued) ";

export function segmentText(segment: readonly Numbered[]): string {
  return segment.map(numberedLine).join("\n");
}

/** Ends a piece at a line, or else a word, when one is near, so that a finding is less likely to be cut in two. */
function pieceEnd(text: string, start: number, length: number): number {
  const end = start + length;
  if (end >= text.length) return text.length;
  const near = text.slice(end - Math.floor(length / 5), end);
  const gap = near.includes("\n") ? near.lastIndexOf("\n") : near.lastIndexOf(" ");
  if (gap >= 0) return end - near.length + gap + 1;
  const cut = cutPoint(text, end);
  return cut > start ? cut : start + 2;
}

/** Pieces of one oversized message. Each keeps its number, so that a cite of any of them resolves. */
function split(item: Numbered, tokens: number, budget: number, count: TokenCounter): Numbered[] {
  const pieces: Numbered[] = [];
  const { text } = item;
  for (let start = 0; start < text.length; ) {
    let length = (text.length * budget) / tokens;
    for (;;) {
      length = Math.max(1, Math.floor(length * 0.95));
      const end = pieceEnd(text, start, length);
      const piece = { ...item, text: (start > 0 ? CONTINUED : "") + text.slice(start, end) };
      const size = count(numberedLine(piece)) + 1;
      if (size <= budget || length === 1) {
        pieces.push(piece);
        start = end;
        break;
      }
      length = ((end - start) * budget) / size;
    }
  }
  return pieces;
}

/** Packs items in order into segments of at most `budget` tokens. No text is dropped or repeated. */
export function segment(items: readonly Numbered[], budget: number, count: TokenCounter): Numbered[][] {
  const segments: Numbered[][] = [];
  let room = 0;
  const add = (item: Numbered, size: number): void => {
    if (size > room) {
      segments.push([]);
      room = budget;
    }
    segments.at(-1)?.push(item);
    room -= size;
  };
  // The 1 is for the newline that joins an item to the next.
  const sizeOf = (item: Numbered): number => count(numberedLine(item)) + 1;
  for (const item of items) {
    const size = sizeOf(item);
    if (size <= budget) add(item, size);
    else for (const piece of split(item, size, budget, count)) add(piece, sizeOf(piece));
  }
  return segments;
}
