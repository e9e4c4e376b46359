import { InputError } from "../core/errors.js";
import { parseJson } from "./document-json.js";
import { LimitedStream } from "./limited-stream.js";
import { MAX_BYTES, TOO_LONG } from "./text-limits.js";
import { streamText, textHead } from "./text-stream.js";

/** The text of one value in a file that a person saved, and the line on which it starts. */
export interface JsonText {
  line: number;
  text: string;
}

/** The lines that are not blank. */
async function* jsonLines(path: string): AsyncGenerator<JsonText> {
  let [line, open] = [1, ""];
  function* ended(raw: string): Generator<JsonText> {
    // Files that were joined end to end keep their byte-order marks.
    const text = raw.replace(/^\ufeff/, "");
    if (/^\s*[[{]\s*$/.test(text)) {
      const fix = "Put each on one line, or put them all in one array and name the file .json.";
      throw new InputError(`${path}:${line}  A value goes on past this line. ${fix}`);
    }
    if (text.trim() !== "") yield { line, text };
    line++;
  }
  for await (const piece of streamText(path)) {
    const parts = piece.split("\n");
    parts[0] = open + parts[0];
    open = parts.pop() ?? "";
    for (const part of parts) yield* ended(part);
    if (open.length > MAX_BYTES) throw new InputError(`${path}:${line}  ${TOO_LONG}`);
  }
  yield* ended(open);
}

async function* arrayItems(path: string): AsyncGenerator<JsonText> {
  // The offsets of the line ends that have been read but not yet passed.
  let ends: number[] = [];
  let [line, next, read] = [1, 0, 0];
  const lineAt = (offset: number): number => {
    for (; (ends[next] ?? offset) < offset; next++) line++;
    return line;
  };
  async function* chunks(): AsyncGenerator<Buffer> {
    for await (const piece of streamText(path)) {
      const bytes = Buffer.from(piece);
      if (next > 0) [ends, next] = [ends.slice(next), 0];
      for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) ends.push(read + at);
      read += bytes.length;
      yield bytes;
    }
  }
  const source = chunks();
  const stream = new LimitedStream(source, () => new InputError(`${path}:${line}  ${TOO_LONG}`));
  try {
    for await (const { bytes, offset } of stream.items()) yield { line: lineAt(offset), text: bytes.toString() };
    await stream.finish();
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const [where = "", offset = "0"] = / at byte (\d+)/.exec(error.message) ?? [];
    const fix = "The file must be one array, or hold one object on each line. Check its commas, quotes and brackets.";
    throw new InputError(
      `${path}:${lineAt(Number(offset))}  Invalid JSON: ${error.message.replace(where, "")}. ${fix}`,
    );
  } finally {
    await source.return(undefined);
  }
}

/** The items of a file of any size that holds a JSON array or JSON lines, whatever its name says. */
export async function* jsonItems(path: string): AsyncGenerator<JsonText> {
  yield* /^\s*\[/.test(await textHead(path)) ? arrayItems(path) : jsonLines(path);
}

export function parseItem({ line, text }: JsonText, path: string): unknown {
  const parsed = parseJson(text);
  if (parsed.ok) return parsed.value;
  const before = text.slice(0, parsed.offset).split("\n");
  throw new InputError(`${path}:${line + before.length - 1}:${(before.at(-1)?.length ?? 0) + 1}  ${parsed.problem}`);
}
