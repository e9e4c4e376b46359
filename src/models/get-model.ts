import { InputError } from "../core/errors.js";
import { sha256 } from "../core/hash.js";
import { definedOnly, type JsonObject } from "../core/json.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import type { GenerateConfig } from "./config.js";
import { checkConfig } from "./config-check.js";
import { type MockScript, mockBackend, scriptFromArgs } from "./mock.js";
import { Model } from "./model.js";
import type { Price } from "./prices.js";
import { type AnyModel, backendOf } from "./providers/ai-sdk.js";
import { backendFor } from "./providers/table.js";
import { currentScope } from "./scope.js";

/** A name such as "openai/gpt-5", a `Model`, or a model object of the AI SDK. */
export type ModelLike = string | Model | AnyModel;

export interface ModelOptions {
  /** When the run has a model for this role, that model is used instead. */
  role?: string;
  config?: GenerateConfig;
  baseUrl?: string;
  apiKey?: string;
  /** The provider's own arguments. */
  args?: JsonObject;
  price?: Price;
}

/** No model was named, and none is ever picked because a key happens to be set. */
export class NoModelError extends InputError {
  constructor(role?: string) {
    const flag = role ? `--model-role ${role}=PROVIDER/NAME or --model` : "--model";
    super(`No model is named. Pass ${flag} PROVIDER/NAME (such as openai/gpt-5-mini), or set INQUEST_MODEL.`);
  }
}

function named(name: string, { baseUrl, apiKey, args = {} }: ModelOptions): Model {
  const backend = name.startsWith("mockllm/")
    ? mockBackend(name, scriptFromArgs(name, args))
    : backendFor(name, { baseUrl, apiKey, args });
  return new Model({ name, backend, args, baseUrl, config: {}, account: apiKey ? sha256(apiKey).slice(0, 8) : "" });
}

function wrapped(model: Exclude<ModelLike, string>): Model {
  if (model instanceof Model) return model;
  if (typeof model.doGenerate !== "function") {
    throw new InputError('A model is a name such as "openai/gpt-5", a result of getModel(), or an AI SDK model.');
  }
  const name = `${model.provider}/${model.modelId}`;
  return new Model({ name, backend: backendOf(model), args: {}, config: {}, account: "" });
}

/** The model for a role if the run has one, else the one given, else the run's own. */
export function getModel(model?: ModelLike, options: ModelOptions = {}): Model {
  rejectUnknownOptions("getModel()", options, ["role", "config", "baseUrl", "apiKey", "args", "price"]);
  const { role, config, price, ...connection } = options;
  const scope = currentScope();
  if (role !== undefined) scope.onRole?.(role);
  const forRole = role !== undefined && Object.hasOwn(scope.roles ?? {}, role) ? scope.roles?.[role] : undefined;
  const chosen = forRole ?? model ?? scope.model ?? process.env.INQUEST_MODEL;
  if (!chosen) {
    const error = new NoModelError(role);
    if (scope.unit) scope.unit.stop ??= { reason: "model", message: error.message };
    throw error;
  }
  const [misplaced] = Object.keys(definedOnly(connection));
  if (misplaced && !forRole && typeof chosen !== "string") {
    throw new InputError(`getModel(): "${misplaced}" applies only to a model that is given by name.`);
  }
  const base = typeof chosen === "string" ? named(chosen, connection) : wrapped(chosen);
  if (!config && !price) return base;
  const own = checkConfig(base.name, config);
  return new Model({
    ...base.parts,
    config: forRole ? { ...own, ...base.config } : { ...base.config, ...own },
    price: forRole ? base.parts.price : (price ?? base.parts.price),
  });
}

/** An offline model whose replies come from `script`. Its name always begins with "mockllm/". */
export function mockModel(script: MockScript, name = "model"): Model {
  const fullName = `mockllm/${name}`;
  const backend = mockBackend(fullName, script);
  return new Model({ name: fullName, backend, script, args: {}, config: {}, account: "" });
}
