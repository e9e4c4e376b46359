import type MiniSearch from "minisearch";
import { cutPoint } from "../../core/text.js";
import type { Snapshots } from "./snapshots.js";

export interface Passage {
  url: string;
  title: string;
  passage: string;
  score: number;
}

const PASSAGE_LENGTH = 1200;
const BREAKS = [/\n\s*\n/g, /[.!?]\s|。/g, /\s/g];
const STOP_WORDS = new Set(
  "a an and are as at be by for from has have in is it its of on or that the this to was were with".split(" "),
);
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
const TERM = new RegExp(String.raw`[${UNSPACED}]|\d+(?:[.,]\d+)+|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+`, "gu");

/** Cuts a text into pieces of at most `length`, at the end of a paragraph, a sentence or a word where it can. */
export function* pieces(text: string, length: number): Generator<[start: number, end: number]> {
  for (let start = 0; start < text.length; ) {
    let end = text.length;
    if (end - start > length) {
      const from = start + Math.ceil(length / 2);
      const window = text.slice(from, start + length);
      const cut = BREAKS.map((pattern) => [...window.matchAll(pattern)].at(-1)).find(Boolean);
      end = cut ? from + cut.index + cut[0].length : cutPoint(text, start + length);
    }
    yield [start, end];
    start = end;
  }
}

function termOf(word: string): string | null {
  const term = word
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();
  return STOP_WORDS.has(term) ? null : term.replace(/(?<=[a-z]{2}[^s])s$/, "");
}

/** Keyword search over snapshots. It holds their words and where each passage lies, but not their text. */
export class PassageIndex {
  #built?: { key: string; index: MiniSearch };

  constructor(private readonly snapshots: Snapshots) {}

  async search(ids: readonly string[], query: string, limit: number): Promise<Passage[]> {
    const { default: Index } = await import("minisearch");
    const key = ids.join();
    // Building afresh, in one order, makes the ranking depend on the documents alone and not on when they came.
    if (this.#built?.key !== key) {
      const tokenize = (text: string): string[] => text.match(TERM) ?? [];
      const index = new Index({ fields: ["title", "passage"], tokenize, processTerm: termOf });
      for (const id of ids) {
        const { title, text } = this.snapshots.get(id);
        for (const [start, end] of pieces(text, PASSAGE_LENGTH)) {
          index.add({ id: `${id} ${start} ${end}`, title, passage: text.slice(start, end) });
        }
      }
      this.#built = { key, index };
    }
    const hits = this.#built.index.search(query, { prefix: (term) => /^\p{L}{4}/u.test(term), boost: { title: 0.5 } });
    return hits.slice(0, limit).map(({ id: place, score }) => {
      const [id = "", start, end] = String(place).split(" ");
      const { url, title, text } = this.snapshots.get(id);
      return { url, title, passage: text.slice(Number(start), Number(end)).trim(), score };
    });
  }
}
