import { z } from "zod";
import { configSchema } from "./config.js";
import { sandbox } from "./fields.js";
import { optionsSchema } from "./options.js";
import { defaultsSchema, dependenciesSchema, specSchema } from "./spec.js";
import { modelSchema, scorerSchema, solverSchema, taskSchema } from "./task.js";

const NAMED = {
  FlowTask: taskSchema,
  FlowModel: modelSchema,
  FlowSolver: solverSchema,
  FlowScorer: scorerSchema,
  FlowGenerateConfig: configSchema,
  FlowOptions: optionsSchema,
  FlowDefaults: defaultsSchema,
  FlowDependencies: dependenciesSchema,
  Sandbox: sandbox,
};

/** The spec as YAML and JSON can hold it, for editors. */
export function specJsonSchema(): object {
  const metadata = z.registry<{ id: string }>();
  for (const [id, schema] of Object.entries(NAMED)) metadata.add(schema, { id });
  const schema = z.toJSONSchema(specSchema, {
    target: "draft-7",
    metadata,
    unrepresentable: "any",
    override({ jsonSchema }) {
      // A live value comes out as the empty schema, which would let anything through its union.
      const writable = jsonSchema.anyOf?.filter((branch) => Object.keys(branch).length > 0);
      if (writable && writable.length < (jsonSchema.anyOf?.length ?? 0)) jsonSchema.anyOf = writable;
      delete jsonSchema.readOnly;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
    },
  });
  return { title: "Inquest flow spec", ...schema };
}
