import { counted } from "../core/text.js";
/** The most text that is held at once: a whole file, or one record of a file that is streamed. */
export const MAX_BYTES = 256 << 20;
/** Code that hashes, copies or prints a value calls itself for each level, and the stack ends after some thousands. */
export const MAX_DEPTH = 256;
/** Of one JSON record, or cells of a table that is held whole. Each takes far more memory than its text. */
export const MAX_VALUES = 10_000_000;

export const megabytes = (bytes: number): string => `${bytes >> 20} MB`;

export const TOO_DEEP = `This nests deeper than the limit of ${MAX_DEPTH} levels. Flatten it.`;
export const TOO_LONG = `This is over the limit of ${megabytes(MAX_BYTES)} for one record. Split it.`;
export const tooMany = (limit: number, things: string): string => `over the limit of ${counted(limit)} ${things}`;

function hasFewBrackets(json: string): boolean {
  let count = 0;
  for (const bracket of "[{") {
    for (let at = json.indexOf(bracket); at >= 0; at = json.indexOf(bracket, at + 1))
      if (++count > MAX_DEPTH) return false;
  }
  return true;
}

/** Where the string that opens at `open` closes, or -1. */
export function endOfString(json: string, open: number): number {
  for (let at = json.indexOf('"', open + 1); at >= 0; at = json.indexOf('"', at + 1)) {
    let slashes = 0;
    while (json[at - 1 - slashes] === "\\") slashes++;
    if (slashes % 2 === 0) return at;
  }
  return -1;
}

/** Where JSON passes a limit, if it does. This comes before parsing, which could itself use up the memory. */
export function pastLimit(json: string): { offset: number; problem: string } | undefined {
  if (json.length < MAX_VALUES && hasFewBrackets(json)) return undefined;
  let [depth, values] = [0, 0];
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '"') {
      at = endOfString(json, at);
      if (at < 0) break;
    } else if (character === "]" || character === "}") depth--;
    else if (character === "," || character === "[" || character === "{") {
      if (character !== "," && ++depth > MAX_DEPTH) return { offset: at, problem: TOO_DEEP };
      if (++values > MAX_VALUES) return { offset: at, problem: `This is ${tooMany(MAX_VALUES, "values")}. Split it.` };
    }
  }
  return undefined;
}
