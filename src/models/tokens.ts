import { cutPoint } from "../core/text.js";

export type TokenCounter = (text: string) => number;

// The tokenizer's time is quadratic in the length of a run without spaces, so it is given short pieces.
const PIECE = 2000;

/** No tokenizer gives a byte more than one token, so this is an upper bound that needs none. */
export const countBytes: TokenCounter = (text) => Buffer.byteLength(text);

/** Counts with OpenAI's o200k vocabulary, which is close for other vendors too. It is slow to load. */
export async function loadTokenCounter(): Promise<TokenCounter> {
  const { countTokens } = await import("gpt-tokenizer/encoding/o200k_base");
  const asPlainText = { disallowedSpecial: new Set<string>() };
  return (text) => {
    let total = 0;
    for (let start = 0, end = 0; start < text.length; start = end) {
      end = cutPoint(text, start + PIECE);
      total += countTokens(text.slice(start, end), asPlainText);
    }
    return total;
  };
}
