import { z } from "zod";
import { definedOnly, isRecord, type JsonObject } from "../../core/json.js";
import { MESSAGE_TYPES } from "../../core/message.js";
import { checkValue } from "../../storage/document-check.js";
import type { Sample } from "../sample.js";

function isJson(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || value === null) return !["function", "bigint", "symbol"].includes(typeof value);
  if (depth > 100 || value instanceof Map || value instanceof Set) return false;
  return Object.values(value).every((item) => isJson(item, depth + 1));
}

const text = z.string();
const json = z.custom<JsonObject>((value) => isRecord(value) && isJson(value), "Expected a mapping of JSON values");
const part = <Type extends string>(type: Type, shape: z.ZodRawShape) =>
  z.strictObject({ type: z.literal(type), ...shape });
const internal = z.unknown().optional();

const content = z.discriminatedUnion(
  "type",
  [
    part("text", { text, refusal: z.boolean().optional(), cache_breakpoint: z.boolean().optional(), internal }),
    part("image", { image: text, detail: z.enum(["auto", "low", "high", "original"]).optional() }),
    part("audio", { audio: text, format: z.enum(["wav", "mp3"]) }),
    part("video", { video: text, format: z.enum(["mp4", "mpeg", "mov"]) }),
    part("document", { document: text, filename: text.optional(), mime_type: text.optional() }),
    part("data", { data: json }),
    part("reasoning", { reasoning: text }).loose(),
    part("tool_use", { tool_type: text, id: text, name: text, arguments: text, result: text }).loose(),
  ],
  'Expected a part such as { type: "text", text } or { type: "image", image }',
);

const message = z.strictObject({
  role: z.enum(MESSAGE_TYPES),
  content: z.union([text, z.array(content)]),
  ...z
    .object({
      ...{ id: text, source: text, metadata: json, model: text, tool_call_id: text, function: text },
      tool_calls: z.array(z.looseObject({ id: text, function: text, arguments: json })),
      error: z.strictObject({ type: text, message: text }),
    })
    .partial().shape,
});

// An id is part of the name of a ZIP member, which readers refuse or rewrite if it could lead out of its folder.
const UNFIT_ID = /^\s*$|[\p{Cc}\p{Cs}\\]|(^|\/)\.\.\/|^.{1001}/u;
const idText = text.refine((id) => !UNFIT_ID.test(id), {
  error: 'An id must be one line of 1 to 1,000 characters, with no "\\" or "../"',
});
const config = z.union([text, json]);

const schema = z.strictObject({
  input: z.union([
    text.regex(/\S/, "It is blank. Fill it in, or remove the sample"),
    z.array(message).min(1, "It has no messages. Add one, or remove the sample"),
  ]),
  id: z.union([idText, z.int()]).optional(),
  target: z.union([text, z.array(text)]).optional(),
  choices: z.array(text.regex(/\S/, "A blank choice comes before others. Fill it in")).optional(),
  metadata: json.optional(),
  sandbox: z
    .union([text, z.tuple([text, config]), z.strictObject({ type: text, config: config.optional() })])
    .optional(),
  files: z.record(text, text).optional(),
  setup: text.optional(),
});

/** Booleans are spelt as Python spells them, so that a dataset has the same targets here as in Inspect. */
function asText(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asText);
  if (typeof value === "boolean") return value ? "True" : "False";
  return typeof value === "bigint" || Number.isFinite(value) ? String(value) : value;
}

// Exports from data frames fill every absent field with null.
const withoutNulls = (value: unknown): unknown => (isRecord(value) ? definedOnly(value) : value);

function tidyMessage(given: unknown): unknown {
  if (!isRecord(given) || !Array.isArray(given.content)) return withoutNulls(given);
  return definedOnly({ ...given, content: given.content.map(withoutNulls) });
}

function tidyChoices(given: unknown): unknown {
  if (!Array.isArray(given)) return given;
  return asText(given.slice(0, given.findLastIndex((choice) => String(choice ?? "").trim() !== "") + 1));
}

/** The sample in its one stored form, or an InputError that starts with `place`. */
export function checkSample(given: unknown, place: string): Sample {
  if (!isRecord(given)) return checkValue(place, given, schema) as Sample;
  const input = Array.isArray(given.input) ? given.input.map(tidyMessage) : given.input;
  const tidy = definedOnly({ ...given, input, target: asText(given.target), choices: tidyChoices(given.choices) });
  return checkValue(place, tidy, schema) as Sample;
}
