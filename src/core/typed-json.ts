import type { JsonValue } from "./json.js";

const STRING_OR_NUMBER = /"(?:\\.|[^"\\])*"|-?\d[\d.e+-]*/gis;

/** A twenty-digit id would lose its end as a number, and a hash such as 8e900 would be stored as null. */
function survives(numeral: string): boolean {
  const number = Number(numeral);
  return /^-?\d+$/.test(numeral) ? Number.isSafeInteger(number) || String(number) === numeral : Number.isFinite(number);
}

/** The JSON in a flag's value, or undefined if it is none. A number that would not survive stays text. */
export function typedJson(text: string): JsonValue | undefined {
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  return JSON.parse(
    text.replace(STRING_OR_NUMBER, (token) => (token[0] === '"' || survives(token) ? token : `"${token}"`)),
  );
}
