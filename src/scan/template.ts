import { InputError, messageOf } from "../core/errors.js";
import { interpret } from "./template-interpreter.js";
import { parseTemplate } from "./template-syntax.js";

function parsed(source: string, owner: string): ReturnType<typeof parseTemplate> {
  try {
    return parseTemplate(source);
  } catch (error) {
    // The library reads past its last token when the end of something is missing.
    const cause = error instanceof TypeError ? "a tag or a block is never closed" : messageOf(error).replace(/\.$/, "");
    throw new InputError(
      `${owner}: the template is not valid Jinja: ${cause}. Put literal braces between {% raw %} and {% endraw %}.`,
    );
  }
}

/** Compiles a Jinja template. A variable that holds `undefined` is undefined in it, and one that holds null is None. */
export function compileTemplate(source: string, owner: string): (variables: Record<string, unknown>) => string {
  const { program, names } = parsed(source, owner);
  return (variables) => {
    try {
      return interpret(program, names, variables);
    } catch (error) {
      throw new InputError(`${owner}: the template cannot be filled in: ${messageOf(error)}`, { cause: error });
    }
  };
}
