import { isAbsolute, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, messageOf } from "../core/errors.js";

const OWN_FOLDER = fileURLToPath(new URL("..", import.meta.url));
const FRAME = /^\s+at (?:async )?(?:.*? \()?(.+):(\d+):\d+\)?$/gm;

/** The innermost line of the user's own. Compiling a file keeps its lines but not its columns. */
export function lineIn(stack: string): string | undefined {
  for (const [, location = "", line] of stack.matchAll(FRAME)) {
    const file = location.startsWith("file:") ? fileURLToPath(location) : location;
    const isUsers = isAbsolute(file) && !file.startsWith(OWN_FOLDER) && !file.includes(`${sep}node_modules${sep}`);
    if (isUsers) return `${file}:${line}`;
  }
  return undefined;
}

/** What the code of `file`, or of a module that it imports, threw, with the place in front. */
export function placedError(file: string, error: unknown): InputError {
  // The loader puts the place of a syntax error, or the importer of a missing module, after the message.
  const [problem, named] = messageOf(error).split(/\s*\n(?:Require stack:\n- | (?=\/|[A-Z]:))/);
  const place = named?.split("\n")[0] ?? lineIn((error instanceof Error && error.stack) || "") ?? file;
  return new InputError(`${place}  ${problem}`, { cause: error });
}
