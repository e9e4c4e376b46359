/** The user's flags, files or options are wrong. The message says where, what and what to do next. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

export type Parsed<T> = { ok: true; value: T } | { ok: false; problem: string };

export const REDACTED = "<redacted>";

const KEY_VARIABLE = /(api|access|secret|private|subscription)_?key$|(token|secret|password|authorization)$/i;
/** A shorter value, such as "dummy", would also be found in text that has nothing to do with it. */
const KEY_VALUE = /^[^\s<].{11,}$/s;
/** Long and with a digit, which tells a key from the next word of a sentence. */
const LIKE_A_KEY = String.raw`(?=[\w+/=.~-]{0,200}\d)[\w+/=.~-]{12,}`;
const KEYS_IN_TEXT = [
  /(?<=(?<!ssh):\/\/)[^/?#\s"']+(?=@)/g,
  /(?<=[?&][\w-]{0,40}(?:key|token|secret|sig|signature|code|password|auth)=)[^&#\s"']{8,}/gi,
  new RegExp(`(?<=(?:api[_-]?key|[_-]token|secret|password)["']?(?:=|: ?)["']?)${LIKE_A_KEY}`, "gi"),
  new RegExp(String.raw`(?<=\b(?:Bearer|Basic) )${LIKE_A_KEY}|(?<![\w/.-])(?:sk-|AIza)${LIKE_A_KEY}`, "g"),
];

/** The keys in the environment, the longest first, since one may hold another. */
export function environmentKeys(): string[] {
  return Object.keys(process.env)
    .flatMap((name) => (KEY_VARIABLE.test(name) ? (process.env[name]?.trim() ?? []) : []))
    .filter((value) => KEY_VALUE.test(value))
    .sort((a, b) => b.length - a.length);
}

/** A message without the environment's keys, a URL's login, or anything else that has the form of a key. */
export function keyless(text: string): string {
  return [...environmentKeys(), ...KEYS_IN_TEXT].reduce<string>((rest, key) => rest.replaceAll(key, REDACTED), text);
}

/** Errors are stored and shared, and users' code and their libraries put keys in them. */
export function messageOf(error: unknown): string {
  return keyless(error instanceof Error ? error.message || error.name : String(error));
}

export function stackOf(error: unknown): string | undefined {
  return error instanceof Error && error.stack ? keyless(error.stack) : undefined;
}

/** The `code` of a system error, such as "ENOENT". */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
