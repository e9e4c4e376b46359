import { overlap, stemsOf } from "../words.js";

const WINDOW_CHARACTERS = 800;
/** Of a claim's content words, the share that one passage must hold. */
const LEAST_SHARE = 0.5;

export interface Match {
  relevance: number;
  passage: string;
}

/** Overlapping stretches of a text, cut at spaces where it has them. */
function* windowsOf(text: string): Generator<string> {
  const pieces =
    text
      .replace(/\s+/g, " ")
      .match(new RegExp(`.{1,${WINDOW_CHARACTERS / 2}}(?: |$)|.{${WINDOW_CHARACTERS / 2}}`, "gu")) ?? [];
  for (let index = 0; index < Math.max(1, pieces.length - 1); index++)
    yield pieces
      .slice(index, index + 2)
      .join("")
      .trim();
}

/** For each claim, the passage that shares most of its words, if one shares enough. */
export function bestPassages(text: string, claims: readonly string[]): (Match | undefined)[] {
  const wanted = claims.map(stemsOf);
  const best: (Match | undefined)[] = claims.map(() => undefined);
  for (const passage of windowsOf(text)) {
    const found = stemsOf(passage);
    for (const [index, stems] of wanted.entries()) {
      const shared = overlap(stems, found);
      const relevance = shared / stems.size;
      const isEnough = relevance >= LEAST_SHARE && shared >= Math.min(2, stems.size);
      if (isEnough && relevance > (best[index]?.relevance ?? 0)) best[index] = { relevance, passage };
    }
  }
  return best;
}
