import type { JsonObject } from "../../core/json.js";
import type { Reference, Result } from "../result.js";

export type ExtractReferences = (text: string) => Reference[];

export const noReferences: ExtractReferences = () => [];

const BRACKETS = /\[([^[\]]{1,4000})\]/g;
const BRACKETED_RANGE = /\[([ME])(\d+)\] ?(?:[-–]|to|through) ?\[\1(\d+)\]/g;
// A bare number that a word follows is a count, as in "[M3 - 5 times]", and not the end of a range.
const CITE =
  /(?<![\p{L}\p{N}_])([ME])(\d{1,9})(?:(?:[-–—]|\.\.+| ?(?:[-–—]|\.\.+|to|through) ?(?!\d+ \p{L}))\1?(\d{1,9}))?(?![\p{L}\p{N}_])/gu;
const LONGEST_RANGE = 10_000;
/** Past this many numbers in all the ranges of a text, a range stands for its two ends. */
const MOST_SPELT_OUT = 50_000;
const MOST_UNRESOLVED = 100;

/** Each distinct cite in a text, such as "[M3]", in order. Lists and ranges are spelt out. */
export function citesIn(text: string): string[] {
  const cites = new Set<string>();
  let left = MOST_SPELT_OUT;
  // In "the reply [M7] to [M2]", the numbers run the wrong way for a range.
  const joined = text.replace(BRACKETED_RANGE, (both, letter, from, to) =>
    Number(from) < Number(to) ? `[${letter}${from}-${to}]` : both,
  );
  for (const [, inside = ""] of joined.matchAll(BRACKETS)) {
    for (const [, letter, from, to = from] of inside.matchAll(CITE)) {
      const [first, last] = [Math.min(Number(from), Number(to)), Math.max(Number(from), Number(to))];
      const more = Math.min(last - first, LONGEST_RANGE, left);
      left -= more;
      for (let n = first; n <= first + more; n++) cites.add(`[${letter}${n}]`);
      cites.add(`[${letter}${last}]`);
    }
  }
  return [...cites];
}

export function distinctReferences(references: readonly Reference[]): Reference[] {
  const seen = new Set<string>();
  return references.filter(({ type, id }) => !seen.has(`${type} ${id}`) && seen.add(`${type} ${id}`));
}

export function unresolvedOf(metadata: JsonObject | undefined): string[] {
  return Array.isArray(metadata?.unresolved_cites) ? metadata.unresolved_cites.map(String) : [];
}

/** Notes cites that name nothing in the result's metadata, where a reader can see that they were made. */
export function withUnresolved(result: Result, cites: readonly string[]): Result {
  if (cites.length === 0) return result;
  const unresolved_cites = [...new Set([...unresolvedOf(result.metadata), ...cites])].slice(0, MOST_UNRESOLVED);
  return { ...result, metadata: { ...result.metadata, unresolved_cites } };
}

/** Adds what `texts` cite to a result. With no way to resolve cites, none is looked for. */
export function withCites(result: Result, texts: Iterable<string>, extract = noReferences): Result {
  const earlier = result.references ?? [];
  if (extract === noReferences) return { ...result, references: earlier };
  const all = [...texts];
  const references = distinctReferences([...earlier, ...all.flatMap((text) => extract(text))]);
  const resolved = new Set(references.map(({ cite }) => cite));
  const unresolved = all.flatMap(citesIn).filter((cite) => !resolved.has(cite) && extract(cite).length === 0);
  return withUnresolved({ ...result, references }, unresolved);
}
