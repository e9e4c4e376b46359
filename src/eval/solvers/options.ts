import { z } from "zod";
import { InputError } from "../../core/errors.js";
import { isRecord } from "../../core/json.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { shorten } from "../../core/text.js";

export type Rule = readonly [expected: string, schema: z.ZodType];

export const FLAG: Rule = ["true or false", z.boolean()];
export const TEXT: Rule = ["text", z.string()];
export const NUMBER: Rule = ["a number", z.number()];
export const FUNCTION: Rule = ["a function", z.function()];
export const MAP: Rule = ["a map", z.looseObject({})];
export const TEMPLATE: Rule = ["text, or the path or URL of a file", z.union([z.string(), z.instanceof(URL)])];
export const MODEL: Rule = ["a model or its name", z.union([z.string(), z.looseObject({})])];

export const whole = (least: number): Rule => [`a whole number, ${least} or more`, z.int().min(least)];
export const oneOf = (...choices: string[]): Rule => [`one of ${choices.join(", ")}`, z.enum(choices)];
export const either = (...rules: Rule[]): Rule => [
  rules.map(([expected]) => expected).join(", or "),
  z.union(rules.map(([, schema]) => schema)),
];

export function checkValue(owner: string, name: string, value: unknown, [expected, schema]: Rule): void {
  if (schema.safeParse(value).success) return;
  const found = typeof value === "function" ? "a function" : shorten(String(JSON.stringify(value)), 60);
  throw new InputError(`${owner}: "${name}" must be ${expected}, not ${found}.`);
}

/** Users' files run without a type check, and there "false" would count as true. */
export function checkOptions<T extends object>(owner: string, options: T, rules: Record<keyof T, Rule>): void {
  if (!isRecord(options)) throw new InputError(`${owner} takes its options as a map, such as { name: value }.`);
  if ("sampleId" in options)
    throw new InputError(`The task names ${owner.slice(0, -2)} without calling it. Write ${owner}.`);
  rejectUnknownOptions(owner, options, Object.keys(rules));
  for (const [name, rule] of Object.entries<Rule>(rules)) {
    if (options[name] != null) checkValue(owner, name, options[name], rule);
  }
}

/** Options under the names that Inspect's logs give them. */
export function snakeKeys(options: object): object {
  const snake = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return Object.fromEntries(Object.entries(options).map(([name, value]) => [snake(name), value]));
}
