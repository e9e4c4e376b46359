import { z } from "zod";
import { configSchema } from "./config.js";
import { flag, list, live, mapping, name, oneOrMore, record, secrets, text, whole } from "./fields.js";
import type { Code } from "./live.js";
import { optionsSchema } from "./options.js";
import { liveTask, modelSchema, solverSchema, taskSchema } from "./task.js";

const byPrefix = <T extends z.ZodType>(schema: T) => z.record(z.string(), schema);

export const defaultsSchema = record({
  config: configSchema,
  model: modelSchema,
  model_prefix: byPrefix(modelSchema),
  solver: solverSchema,
  solver_prefix: byPrefix(solverSchema),
  agent: solverSchema,
  agent_prefix: byPrefix(solverSchema),
  task: taskSchema,
  task_prefix: byPrefix(taskSchema),
});

export const dependenciesSchema = record({
  dependency_file: name,
  additional_dependencies: oneOrMore(name),
  auto_detect_dependencies: flag,
  uv_sync_args: oneOrMore(text),
});

const logFilter = z.union([text, live<Code>((value) => typeof value === "function")]);
const instantiateMode = z.enum(["serial", "by_task", "parallel"]);

const ownFields = record({
  $schema: text,
  log_dir: name,
  log_dir_create_unique: flag,
  tasks: list(z.union([name, liveTask, taskSchema])),
  defaults: defaultsSchema,
  config: configSchema,
  options: optionsSchema,
  env: secrets,
  execution_type: z.enum(["inproc", "venv"]),
  python_version: name,
  dependencies: z.union([list(name), dependenciesSchema]),
  flow_metadata: mapping,
  store: z.union([text, record({ path: text, filter: oneOrMore(logFilter), read: flag, write: flag })]),
  instantiate: z.union([instantiateMode, record({ mode: instantiateMode, max_threads: whole(1) })]),
  internal: record({ preload_files: list(name) }),
});

export type FlowDefaults = z.infer<typeof defaultsSchema>;
export type FlowDependencies = z.infer<typeof dependenciesSchema>;
export interface FlowInclude {
  config_file_path: string;
}
export interface FlowSpec extends z.infer<typeof ownFields> {
  includes?: readonly (string | FlowInclude | FlowSpec)[] | null;
}

export const specSchema: z.ZodType<FlowSpec> = z.strictObject({
  ...ownFields.shape,
  get includes() {
    return list(z.union([name, specSchema, z.strictObject({ config_file_path: name })])).nullish();
  },
});

export const MAX_TASKS = 100_000;
