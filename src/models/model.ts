import type { JsonObject } from "../core/json.js";
import type { ChatMessage } from "../core/message.js";
import type { ModelOutput } from "../core/model-output.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import type { ToolChoice, ToolInfo } from "../core/tool.js";
import type { Backend } from "./backend.js";
import { type GenerateConfig, publicConfig, samplingOf } from "./config.js";
import { checkConfig } from "./config-check.js";
import { type ModelFacts, requirePrice, type Series, throughGateway } from "./gateway.js";
import { modelFacts, type Price } from "./prices.js";
import { currentScope } from "./scope.js";

export interface GenerateOptions {
  tools?: readonly ToolInfo[];
  toolChoice?: ToolChoice;
  config?: GenerateConfig;
  /** `false` keeps this call out of the run's cache. */
  cache?: boolean;
  /** Whether a reply is of use. One that is not is still returned, but never cached. */
  accept?: (output: ModelOutput) => boolean;
  /** @internal */
  series?: Series;
}

/** @internal */
export interface ModelParts {
  name: string;
  backend: Backend;
  config: GenerateConfig;
  args: JsonObject;
  baseUrl?: string;
  account: string;
  price?: Price;
  /** The function behind a scripted model. */
  script?: unknown;
}

const FREE: ModelFacts = { priced: true, cost: () => 0 };
const knownFacts = new Map<string, Promise<ModelFacts>>();

/** A model behind the gateway. Get one from `getModel`. */
export class Model {
  readonly name: string;
  readonly config: GenerateConfig;
  readonly #parts: ModelParts;

  /** @internal */
  constructor(parts: ModelParts) {
    this.name = parts.name;
    this.config = parts.config;
    this.#parts = parts;
  }

  /** @internal */
  get parts(): ModelParts {
    return this.#parts;
  }

  /** @internal The settings in force here: the run's, then the model's, then the call's. */
  configInScope(config?: GenerateConfig): GenerateConfig {
    return { ...currentScope().config, ...this.config, ...(config && checkConfig("generate()", config)) };
  }

  #facts(): Promise<ModelFacts> {
    if (this.#parts.backend.scripted) return Promise.resolve(FREE);
    const price = currentScope().prices?.[this.name] ?? this.#parts.price;
    const key = `${this.name} ${price?.input} ${price?.output}`;
    const facts = knownFacts.get(key) ?? modelFacts(this.name, price, this.#parts.backend.reportsCost);
    knownFacts.set(key, facts);
    return facts;
  }

  /** In tokens, where the model is a known one. */
  async contextWindow(): Promise<number | undefined> {
    return (await this.#facts()).contextWindow;
  }

  /** @internal Throws what the first call would, before any work is done. */
  async check({ needsPrice }: { needsPrice: boolean }): Promise<void> {
    this.#parts.backend.check(samplingOf(this.configInScope()));
    if (needsPrice) requirePrice(this.name, await this.#facts());
  }

  /** A refusal is a reply whose `stop_reason` is "content_filter". Any other failure throws. */
  async generate(input: string | readonly ChatMessage[], options: GenerateOptions = {}): Promise<ModelOutput> {
    rejectUnknownOptions("generate()", options, ["tools", "toolChoice", "config", "cache", "accept", "series"]);
    const { tools = [], toolChoice = "auto", cache = true, accept, series } = options;
    const scope = currentScope();
    const config = this.configInScope(options.config);
    const messages = typeof input === "string" ? [{ role: "user", content: input } as const] : [...input];
    const request = { messages, tools, tool_choice: toolChoice, config: samplingOf(config) };
    const target = { ...this.#parts, facts: () => this.#facts() };
    const make = (): Promise<ModelOutput> =>
      throughGateway(target, request, { transport: config, cache, accept, series }, currentScope());
    const call = scope.watcher ? scope.watcher({ ...request, model: this }, make) : make();
    return scope.unit ? scope.unit.watch(call) : call;
  }

  /** What determines this model's replies, for fingerprints. It holds no key. */
  toJSON(): unknown {
    const { name, args, config, script } = this.#parts;
    return { name, args, config: samplingOf(publicConfig(config)), script };
  }
}
