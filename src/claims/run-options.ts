import { InputError } from "../core/errors.js";
import type { JsonObject } from "../core/json.js";
import { suggest } from "../core/suggest.js";
import type { GenerateConfig } from "../models/config.js";
import type { ModelLike } from "../models/get-model.js";
import type { Price } from "../models/prices.js";
import type { ModelContext } from "../models/scope.js";
import { contextOf, isSpec, type ModelSpec, modelOf } from "../models/settings.js";
import { type Config, modelName } from "./config/config.js";
import type { DishOptions } from "./dish/dish.js";

export interface FetchOptions extends DishOptions {
  /** Lets pages be fetched from private, loopback and link-local addresses. */
  allowPrivateHosts?: boolean;
  signal?: AbortSignal;
  /** Defaults to `process.emitWarning`. */
  onWarning?: (message: string) => void;
}

export interface RunOptions extends FetchOptions {
  /** Takes the place of the model in `petri.yaml`. */
  model?: ModelLike | ModelSpec;
  modelBaseUrl?: string;
  modelArgs?: JsonObject;
  modelConfig?: GenerateConfig;
  /** A model for each agent so named. */
  modelRoles?: Record<string, ModelLike | ModelSpec>;
  /** By model name, or under "" for the main model. */
  prices?: Readonly<Record<string, Price>>;
  cache?: boolean;
  maxCost?: number;
  maxCalls?: number;
}

export const FETCH_OPTIONS = ["dir", "allowPrivateHosts", "signal", "onWarning"];
export const RUN_OPTIONS = [
  ...FETCH_OPTIONS,
  ...["model", "modelBaseUrl", "modelArgs", "modelConfig", "modelRoles", "prices", "cache", "maxCost", "maxCalls"],
];

export const warnerOf = ({ onWarning }: FetchOptions): ((message: string) => void) =>
  onWarning ?? ((message) => process.emitWarning(message));

function specFor(
  model: ModelLike | ModelSpec,
  config: Config,
  { modelBaseUrl, modelArgs }: RunOptions = {},
): ModelLike | ModelSpec {
  const spec = typeof model === "string" ? { model: modelName(model) } : model;
  if (!isSpec(spec)) {
    if (modelBaseUrl || modelArgs)
      throw new InputError("A base URL and model arguments need a model that is given by name.");
    return spec;
  }
  const tools = spec.model.startsWith("claude-code/") && { tools: config.agent_tools ?? ["WebSearch"] };
  return { ...spec, base_url: modelBaseUrl ?? spec.base_url, args: { ...tools, ...spec.args, ...modelArgs } };
}

export function checkRoles(config: Config, { modelRoles = {} }: RunOptions): void {
  const agents = config.agents.map(({ id }) => id);
  const stranger = Object.keys(modelRoles).find((role) => !agents.includes(role));
  if (stranger) throw new InputError(`No agent has the role "${stranger}". ${suggest(stranger, agents)}`);
}

export function modelsOf(config: Config, options: RunOptions): ModelContext {
  const { modelConfig, modelRoles = {}, cache = true } = options;
  checkRoles(config, options);
  const model = modelOf(specFor(options.model ?? config.model, config, options));
  const roles = Object.fromEntries(Object.entries(modelRoles).map(([role, each]) => [role, specFor(each, config)]));
  const { "": ownPrice, ...prices } = options.prices ?? {};
  return contextOf({
    model,
    roles,
    config: modelConfig,
    prices: ownPrice ? { ...prices, [model.name]: ownPrice } : prices,
    cache,
  });
}
