import { readFileSync } from "node:fs";
import { InputError, messageOf } from "../../core/errors.js";
import { decodeText } from "../../storage/decode.js";
import { checkValue, TEMPLATE } from "./options.js";

/** Text with `{name}` fields, or a file that holds it. */
export type Template = string | URL;

const FILE_NAME = /^[^\s{}]+\.(txt|md|prompt|tmpl)$/i;
const TOKEN = /\{\{|\{([\p{L}_][\p{L}\p{N}_-]*(?:\.[\p{L}\p{N}_]+|\[[^\]{}]+\])*)(?::\.(\d\d?)f)?\}|\}\}|[{}]/gu;

/** A template's text. It is read when the solver is made, so that an edit to the file changes the samples' keys. */
export function templateText(owner: string, template: Template): string {
  checkValue(owner, "template", template, TEMPLATE);
  if (typeof template === "string" && !FILE_NAME.test(template)) return template;
  try {
    return decodeText(readFileSync(template), String(template)).replace(/\r\n?/g, "\n");
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${owner}: cannot read the template ${template}: ${messageOf(error)}. A path starts from the working folder. ` +
        'For a file beside the task, write new URL("./NAME", import.meta.url).',
    );
  }
}

function lookUp(variables: object, path: string): unknown {
  let value: unknown = variables;
  for (const [, bracketed, plain] of path.matchAll(/\[([^\]]+)\]|([^.[]+)/g)) {
    const key = bracketed ?? plain ?? "";
    value = typeof value === "object" && value && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined;
  }
  return value;
}

/** Fills fields as Python's `str.format` does, but leaves an unknown name and the braces of JSON as they are. */
export function fill(template: string, variables: object): string {
  let open = 0;
  return template.replace(TOKEN, (token: string, path?: string, places?: string) => {
    if (path !== undefined) {
      const value = lookUp(variables, path);
      if (value == null) return token;
      if (places !== undefined && typeof value === "number") return value.toFixed(Number(places));
      return typeof value === "object" ? JSON.stringify(value) : String(value);
    }
    if (token === "{{") return "{";
    // Two closing braces are an escape, unless they close what single ones opened.
    if (token === "}}" && open === 0) return "}";
    open = token === "{" ? open + 1 : Math.max(0, open - token.length);
    return token;
  });
}
