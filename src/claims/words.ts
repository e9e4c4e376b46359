const STOP_WORDS = new Set(
  `a about all an and any are as at be been being but by can could did do does for from had has have how if in into is it
  its may might no nor not of on or shall should so some such than that the their then there they this to was were what
  when which who why will with would`.split(/\s+/),
);

function contentWords(text: string): string[] {
  // Han and kana are written without spaces, so each character stands for a word.
  const spaced = text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu, " $& ");
  return (spaced.match(/[\p{L}\p{N}\p{M}]+/gu) ?? []).filter((word) => !STOP_WORDS.has(word));
}

/** A name for a folder: the first content words, in ASCII. */
export function slugOf(text: string, length: number): string {
  const words = contentWords(text.normalize("NFKD").replace(/[^a-z\d\s-]/gi, ""));
  return (
    `${words.join("-")}-`
      .slice(0, length + 1)
      .replace(/-[^-]*$/, "")
      .slice(0, length) || "claim"
  );
}

/** Equal for two spellings of one sentence. Signs and numbers are kept, since they change what is claimed. */
export function claimKey(claim: string): string {
  return claim.normalize("NFC").toLowerCase().replace(/[‘’]/g, "'").replace(/\s+/g, " ").trim().replace(/\.$/, "");
}

/** Words without their common English endings, so that "boils" meets "boiling". */
export function stemsOf(text: string): Set<string> {
  return new Set(contentWords(text).map((word) => word.replace(/(?<=\p{L}{3})(ing|ed|es|e|s)$/u, "")));
}

/** How many of `wanted` are in `found`. */
export function overlap(wanted: ReadonlySet<string>, found: ReadonlySet<string>): number {
  return [...wanted].filter((stem) => found.has(stem)).length;
}
