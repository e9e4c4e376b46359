import { InputError, messageOf } from "../core/errors.js";
import { withinTimeLimit } from "../core/time-limit.js";
import { interpret } from "./template-interpreter.js";
import { tooLarge } from "./template-limits.js";
import { parseTemplate } from "./template-syntax.js";

function parsed(source: string, owner: string): ReturnType<typeof parseTemplate> {
  try {
    return parseTemplate(source);
  } catch (error) {
    // The library reads past its last token when the end of something is missing.
    const cause = error instanceof TypeError ? "a tag or a block is never closed" : causeOf(error).replace(/\.$/, "");
    throw new InputError(
      `${owner}: the template is not valid Jinja: ${cause}. Put literal braces between {% raw %} and {% endraw %}.`,
    );
  }
}

function causeOf(error: unknown): string {
  // The library reads arguments without checking that they are there.
  if (error instanceof TypeError && /^Cannot read/.test(error.message)) return "a filter or method lacks an argument.";
  // The engine's own bounds can be met within one step, before ours are checked.
  if (!(error instanceof RangeError)) return messageOf(error);
  return /call stack/.test(error.message) ? "it nests too deeply, or a value holds itself." : tooLarge().message;
}

/** Compiles a Jinja template. A variable that holds `undefined` is undefined in it, and one that holds null is None. */
export function compileTemplate(source: string, owner: string): (variables: Record<string, unknown>) => string {
  const { program, names } = parsed(source, owner);
  return (variables) => {
    try {
      return withinTimeLimit(
        0,
        () => interpret(program, names, variables),
        (limit) => `it was stopped at ${limit}. Shorten its loops`,
      );
    } catch (error) {
      throw new InputError(`${owner}: the template cannot be filled in: ${causeOf(error)}`, { cause: error });
    }
  };
}
