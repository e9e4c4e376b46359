import { statSync } from "node:fs";
import { InputError } from "../core/errors.js";
import { readText } from "../storage/decode.js";
import { tooMany } from "../storage/text-limits.js";
import { warn } from "./output.js";

const MAX_FILE_BYTES = 1 << 20;
/** Linux starts no program whose environment has a longer value. */
const MAX_CHARACTERS = 128_000;

// A run of spaces is taken whole, since trying each way to split a long one would take minutes.
const BLANK = String.raw`[^\S\n]*(?![^\S\n])`;
const VALUE = String.raw`"((?:\\[^]|[^"\\])*)"|'([^']*)'|(?![\s"'])([^\n]*?\S)|`;
const SETTING = String.raw`(?:export[^\S\n]+)?([\w.-]+)${BLANK}=${BLANK}(?:(?<=\s)(?=#)|${VALUE})`;
const COMMENT = String.raw`(?:(?<=^|[\s"'])#[^\n]*)?`;
/** A setting or none, with any comment; or else a line that cannot be read. */
const LINE = new RegExp(String.raw`${BLANK}(?:${SETTING})?${BLANK}${COMMENT}(?:\n|$)|([^\n]+)`, "gy");

/**
 * The variables of a `.env` file, in python-dotenv's syntax. `${NAME}` is looked up in `outer`, then in the lines above.
 * Node 20's own parser loses the setting after a line of spaces, or after a line that it cannot read.
 */
export function parseEnvFile(
  source: string,
  outer: NodeJS.ProcessEnv,
  onUnreadable: (line: number) => void,
): Record<string, string> {
  const text = source.replace(/\r\n?/g, "\n");
  const values = new Map<string, string>();
  let line = 1;
  const checkLength = (length: number): void => {
    if (length > MAX_CHARACTERS)
      throw new InputError(
        `.env:${line}  This value is ${tooMany(MAX_CHARACTERS, "characters")}. Keep it in a file of its own.`,
      );
  };
  const expanded = (value: string): string => {
    let { length } = value;
    checkLength(length);
    return value.replace(/\$\{(\w+)(?::-([^}]*))?\}/g, (reference, name, fallback = "") => {
      const found = outer[name] ?? values.get(name) ?? fallback;
      length += found.length - reference.length;
      checkLength(length);
      return found;
    });
  };
  for (const { 0: whole, 1: name, 2: double, 3: single, 4: bare = "", 5: unreadable } of text.matchAll(LINE)) {
    const unescaped = double?.replace(/\\([n"\\])/g, (_, escaped) => (escaped === "n" ? "\n" : escaped));
    checkLength(single?.length ?? 0);
    if (name) values.set(name, single ?? expanded(unescaped ?? bare));
    if (unreadable) onUnreadable(line);
    line += whole.split("\n").length - 1;
  }
  return Object.fromEntries(values);
}

/** Loads `.env` from the working folder. A variable that is already set stays as it is. */
export async function loadEnvFile(): Promise<void> {
  // A Python virtual environment may have this name too.
  if (!statSync(".env", { throwIfNoEntry: false })?.isFile()) return;
  // Other tools share the file, so a line in their syntax is no error. It is not shown, since it may hold a key.
  const values = parseEnvFile(
    await readText(".env", MAX_FILE_BYTES, "Keep long values in files of their own."),
    process.env,
    (line) => warn(`.env:${line}  This line is left out. Write it as NAME=VALUE, and close any quote.`),
  );
  for (const [name, value] of Object.entries(values)) process.env[name] ??= value;
}
