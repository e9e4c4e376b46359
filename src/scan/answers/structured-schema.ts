import { z } from "zod";
import { InputError, messageOf } from "../../core/errors.js";
import { isRecord, type JsonObject } from "../../core/json.js";

const EXPLANATION = {
  type: "string",
  description: "Your reasons for this answer, citing each message that they rest on by its number, such as [M2].",
};

const ROLES = ["value", "label", "explanation"] as const;

export interface AnswerSchema {
  /** The answer tool's parameters. */
  parameters: JsonObject;
  isList: boolean;
  /** The fields that become a result's own, by their name or by `.meta({ alias })`. */
  fields: Partial<Record<(typeof ROLES)[number], string>>;
  /** The schema had no explanation, so the model is asked for one beside it. */
  addedExplanation: boolean;
}

function isDescribed(field: unknown): boolean {
  return (
    isRecord(field) && (Boolean(field.description) || (Array.isArray(field.anyOf) && field.anyOf.some(isDescribed)))
  );
}

function undescribed(schema: unknown, path: string): string[] {
  if (!isRecord(schema)) return [];
  const inner = [schema.items, ...(Array.isArray(schema.anyOf) ? schema.anyOf : [])];
  return [
    ...Object.entries(isRecord(schema.properties) ? schema.properties : {}).flatMap(([name, field]) => [
      ...(isDescribed(field) ? [] : [path + name]),
      ...undescribed(field, `${path}${name}.`),
    ]),
    ...inner.flatMap((each) => undescribed(each, path)),
  ];
}

function jsonSchemaOf(schema: z.ZodType): JsonObject {
  try {
    const { $schema, ...rest } = z.toJSONSchema(schema, { io: "input" });
    return rest as JsonObject;
  } catch (error) {
    throw new InputError(`answerStructured() needs a Zod 4 schema that JSON can express: ${messageOf(error)}`);
  }
}

export function answerSchema(schema: z.ZodType): AnswerSchema {
  const { $defs, ...root } = jsonSchemaOf(schema);
  const isList = root.type === "array";
  const item = isList ? root.items : root;
  if (!isRecord(item) || !isRecord(item.properties)) {
    throw new InputError("answerStructured() takes z.object({ ... }), or z.array() of one for a result set.");
  }
  const missing = undescribed(item, "");
  if (missing.length > 0) {
    throw new InputError(
      `answerStructured(): the model needs a description of ${missing.join(", ")}. Add .describe("...").`,
    );
  }
  const properties = item.properties as Record<string, JsonObject>;
  const fields: AnswerSchema["fields"] = {};
  for (const role of ROLES) {
    fields[role] = role in properties ? role : Object.keys(properties).find((name) => properties[name]?.alias === role);
  }
  for (const field of Object.values(properties)) delete field.alias;
  const addedExplanation = fields.explanation === undefined;
  if (addedExplanation) {
    // First, so that the model gives its reasons before its verdict.
    item.properties = { explanation: EXPLANATION, ...properties };
    item.required = ["explanation", ...(Array.isArray(item.required) ? item.required : [])];
  }
  const results = { description: "One entry for each finding. Empty when there is none.", ...root };
  const parameters = isList ? { type: "object", properties: { results }, required: ["results"] } : root;
  return { parameters: { ...parameters, ...($defs ? { $defs } : {}) }, isList, fields, addedExplanation };
}
