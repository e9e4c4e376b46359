import { z } from "zod";

/** A record whose fields may each be left out or null, and which has no others. */
export function record<Shape extends Record<string, z.ZodType>>(shape: Shape) {
  const fields = Object.entries(shape).map(([name, field]) => [name, field.nullish()]);
  return z.strictObject(Object.fromEntries(fields) as { [K in keyof Shape]: z.ZodOptional<z.ZodNullable<Shape[K]>> });
}

/** A value that only code can give. Any other fails as being of another kind, so that a union explains its mapping. */
export function live<T>(holds: (value: unknown) => boolean) {
  return z.custom<T>().check(({ value, issues }) => {
    if (!holds(value)) issues.push({ code: "invalid_type", expected: "function", input: value });
  });
}

export const list = <T extends z.ZodType>(item: T) => z.array(item).readonly();
export const oneOrMore = <T extends z.ZodType>(item: T) => z.union([item, list(item)]);
export const whole = (least: number) => z.int().min(least, `It must be ${least} or more`);

export const text = z.string();
export const name = z.string().regex(/\S/, "It cannot be empty");
export const flag = z.boolean();
export const amount = z.number().min(0, "It must be 0 or more");
export const mapping = z.record(z.string(), z.unknown());

// These two have their own messages, because the usual one quotes the value.
export const secret = z.string("Expected text. Put it in quotes");
export const secrets = z.record(z.string(), secret, "Expected a mapping of names to text");

export const sandbox = z.union([
  name,
  z.tuple([name, z.union([text, mapping])]).readonly(),
  z.strictObject({ type: name, config: z.union([text, mapping]).nullish() }),
]);

/** The fields that a task has, and the options have for all tasks. */
export const SHARED_FIELDS = {
  sandbox,
  approval: z.union([text, mapping]),
  review: z.union([text, mapping]),
  checkpoint: z.union([flag, text, mapping]),
  fail_on_error: z.union([flag, amount]),
  continue_on_fail: flag,
  score_on_error: flag,
  tags: list(text),
  metadata: mapping,
};
