import { z } from "zod";
import { camelKeys, isRecord } from "../core/json.js";
import { checkConfig } from "../models/config-check.js";
import { checkValue } from "../storage/document.js";
import type { TaskDefinition, TaskSettings } from "./task.js";

const isFunction = (value: unknown): boolean => typeof value === "function";
const functions = (expected: string) =>
  z.custom((value) => [value].flat().every(isFunction), `Expected ${expected}, or a list of them.`);
const map = z.record(z.string(), z.unknown());
const model = z.custom(
  (value) => (typeof value === "string" && value !== "") || isRecord(value),
  'Expected a model, such as "openai/gpt-5".',
);
const count = z.int().min(1);

export const SETTINGS = {
  solver: functions("a solver, such as generate()"),
  scorer: functions("a scorer, such as match()"),
  metrics: z.array(
    z.custom((value) => isRecord(value) && isFunction(value.compute), "Expected a metric, such as accuracy()."),
  ),
  model,
  modelRoles: z.record(z.string(), model),
  config: map,
  sandbox: z.unknown(),
  epochs: z.union([count, z.strictObject({ epochs: count.optional(), reducer: z.unknown().optional() })]),
  failOnError: z.union([z.boolean(), z.number().positive()]),
  continueOnFail: z.boolean(),
  description: z.string(),
  metadata: map,
  tags: z.array(z.string()),
  messageLimit: count,
  tokenLimit: count,
  turnLimit: count,
  timeLimit: z.number().positive(),
  costLimit: z.number().positive(),
} satisfies Record<keyof TaskSettings, z.ZodType>;

const ANY_SETTINGS = z.strictObject(SETTINGS).partial();

const DEFINITION = z.strictObject({
  ...ANY_SETTINGS.shape,
  dataset: z.custom(
    (value) => Array.isArray(value) || (isRecord(value) && isFunction(value.samples)),
    "Expected a list of samples, jsonDataset() or csvDataset().",
  ),
  setup: SETTINGS.solver.optional(),
  name: z.string().min(1).optional(),
  version: z.union([z.int(), z.string()]).optional(),
});

/** Inspect's spelling of a field, such as `message_limit`, is taken too. */
function checked<T extends TaskSettings>(label: string, written: unknown, schema: z.ZodType): T {
  const fields = (isRecord(written) ? camelKeys(written) : written) as T;
  checkValue(label, fields, schema);
  return { ...fields, config: checkConfig(label, fields.config) };
}

export const checkDefinition = (label: string, written: unknown): TaskDefinition => checked(label, written, DEFINITION);

export const checkSettings = (label: string, written: unknown): TaskSettings => checked(label, written, ANY_SETTINGS);
