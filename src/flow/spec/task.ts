import { z } from "zod";
import { configSchema } from "./config.js";
import {
  amount,
  flag,
  list,
  live,
  mapping,
  name,
  oneOrMore,
  record,
  SHARED_FIELDS,
  secret,
  text,
  whole,
} from "./fields.js";
import { type Code, isLive, isLiveModel, isLiveTask, type LiveModel, type LiveTask } from "./live.js";

const code = live<Code>((value) => typeof value === "function");
const liveModel = live<LiveModel>(isLiveModel);
/** A solver, scorer or reducer itself. */
const liveStep = live<Code | object>((value) => isLive(value));
export const liveTask = live<LiveTask>(isLiveTask);

const boundFactory = z.strictObject({ factory: z.union([name, code]), args: mapping.nullish() });
const factory = z.union([name, code, boundFactory]);

export const modelSchema = record({
  name,
  factory: z.union([liveModel, ...factory.options]),
  role: name,
  default: name,
  config: configSchema,
  base_url: secret,
  api_key: secret,
  memoize: flag,
  model_args: mapping,
  flow_metadata: mapping,
});

export const scorerSchema = record({ name, factory, args: mapping, flow_metadata: mapping });
export const solverSchema = record({ name, factory, args: mapping, flow_metadata: mapping, type: z.literal("agent") });

const epochsSchema = z.strictObject({ epochs: whole(1), reducer: oneOrMore(z.union([name, liveStep])).nullish() });
const extraArgsSchema = record({ model: mapping, solver: mapping, agent: mapping, scorer: mapping });
const model = z.union([name, liveModel, modelSchema]);

export const taskSchema = record({
  name,
  factory: z.union([name, liveTask, boundFactory]),
  args: mapping,
  extra_args: extraArgsSchema,
  model,
  model_roles: z.record(z.string(), z.union([...model.options, list(model)]).nullish()),
  config: configSchema,
  solver: oneOrMore(z.union([name, liveStep, solverSchema])),
  scorer: oneOrMore(z.union([name, liveStep, scorerSchema])),
  headline_metric: z.union([text, mapping]),
  epochs: z.union([whole(1), epochsSchema]),
  sample_id: oneOrMore(z.union([text, z.int()])),
  ...SHARED_FIELDS,
  message_limit: whole(0),
  token_limit: z.union([whole(0), text, mapping]),
  turn_limit: whole(0),
  time_limit: amount,
  working_limit: amount,
  cost_limit: amount,
  early_stopping: z.union([text, liveStep, mapping]),
  description: text,
  version: z.union([z.int(), text]),
  flow_metadata: mapping,
});

export type FlowTask = z.infer<typeof taskSchema>;
export type FlowModel = z.infer<typeof modelSchema>;
export type FlowScorer = z.infer<typeof scorerSchema>;
export type FlowSolver = z.infer<typeof solverSchema>;
export type FlowAgent = FlowSolver & { type: "agent" };
export type FlowEpochs = z.infer<typeof epochsSchema>;
export type FlowExtraArgs = z.infer<typeof extraArgsSchema>;
