import { InputError } from "../../core/errors.js";
import { isData, mapText } from "../spec/live.js";
import type { FlowSpec } from "../spec/spec.js";

const REFERENCE = String.raw`\w+(?:\[[^[\]{}]+\])*`;
// After a dollar sign, braces name a variable of the environment.
const TEMPLATE = new RegExp(String.raw`\{\{(${REFERENCE})\}\}|(?<!\$)\{(${REFERENCE})\}`, "g");
const MAX_LENGTH = 1 << 22;

/** The text, number or switch that a reference names. Anything else is no template, and is left as it is. */
function lookUp(spec: FlowSpec, reference: string, time: string): string | undefined {
  if (reference === "DATETIME") return time;
  let part: unknown = spec;
  const keys = reference.split(/[[\]]+/).filter(Boolean);
  for (const [at, key] of keys.entries()) {
    const isOpen = Array.isArray(part) ? /^\d+$/.test(key) : isData(part, keys.slice(0, at));
    part = isOpen && Object.hasOwn(part as object, key) ? Reflect.get(part as object, key) : undefined;
  }
  return ["string", "number", "boolean"].includes(typeof part) && part !== "" ? String(part) : undefined;
}

/** A function that fills the templates of one text from `spec`. `{{log_dir}}` gives `{log_dir}`. */
export function templateFiller(spec: FlowSpec, time: string): (text: string) => string {
  const known = new Map<string, string>();
  function fill(text: string, trail: readonly string[]): string {
    let length = text.length;
    return text.replace(TEMPLATE, (written, escaped?: string, plain?: string) => {
      const reference = escaped ?? plain ?? "";
      const value = lookUp(spec, reference, time);
      if (value === undefined) return written;
      if (escaped) return `{${reference}}`;
      if (trail.includes(written)) {
        throw new InputError(`A template refers to itself: ${[...trail, written].join(" → ")}. Break the circle.`);
      }
      const filled = known.get(reference) ?? fill(value, [...trail, written]);
      known.set(reference, filled);
      length += filled.length;
      if (length > text.length + MAX_LENGTH) throw new InputError(`${written} grows past ${MAX_LENGTH} characters.`);
      return filled;
    });
  }
  return (text) => fill(text, []);
}

/** A spec whose text is final, written so that loading it again fills nothing in. */
export function withTemplatesEscaped<Spec extends FlowSpec>(spec: Spec): Spec {
  return mapText(spec, (text) =>
    text.replace(TEMPLATE, (written, escaped?: string, plain?: string) =>
      lookUp(spec, escaped ?? plain ?? "", "now") === undefined ? written : `{${written}}`,
    ),
  );
}

/** The value of `{DATETIME}`, in UTC and fit for a folder's name. */
export const timestamp = (date: Date): string => `${date.toISOString().slice(0, 19).replaceAll(":", "-")}Z`;
