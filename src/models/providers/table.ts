import { InputError } from "../../core/errors.js";
import { isRecord, type JsonObject } from "../../core/json.js";
import { suggest } from "../../core/suggest.js";
import type { Backend } from "../backend.js";
import { anthropic } from "./anthropic.js";
import { claudeCodeBackend } from "./claude-code/backend.js";
import { compatible, ollama, vllm } from "./compatible.js";
import { google } from "./google.js";
import { type ModelOptions, namedBackend } from "./named.js";
import { openai } from "./openai.js";
import { openrouter } from "./openrouter.js";
import type { Provider } from "./provider.js";

const PROVIDERS = new Map(Object.entries({ openai, anthropic, google, openrouter, ollama, vllm }));
const CHOICES = [...PROVIDERS.keys(), "claude-code", "openai-api", "mockllm"];
const FAMILIES = Object.entries({ openai: /^(gpt|o\d|codex)/, anthropic: /^claude/, google: /^gem(ini|ma)/ });

const ARG_TYPES = {
  boolean: { words: "true or false", test: (value: unknown) => typeof value === "boolean" },
  list: { words: "a list", test: Array.isArray },
  mapping: { words: "a mapping", test: isRecord },
};

function providerOf(name: string): { provider: Provider; model: string } {
  const [, prefix, model] = /^([^/]+)\/(.+)$/.exec(name) ?? [];
  if (!prefix || !model) {
    const family = FAMILIES.find(([, pattern]) => pattern.test(name))?.[0];
    const advice = family ? `Did you mean "${family}/${name}"?` : `The providers are: ${CHOICES.join(", ")}.`;
    throw new InputError(`The model "${name}" must be named as provider/model. ${advice}`);
  }
  if (prefix === "openai-api") {
    const [, service, served] = /^([\w-]+)\/(.+)$/.exec(model) ?? [];
    if (service && served) return { provider: compatible(service), model: served };
    throw new InputError(`The model "${name}" must be named as openai-api/SERVICE/model.`);
  }
  const provider = PROVIDERS.get(prefix);
  if (!provider) throw new InputError(`Unknown provider "${prefix}" in "${name}". ${suggest(prefix, CHOICES)}`);
  return { provider, model };
}

function checkArgs(name: string, provider: Provider, args: JsonObject): void {
  const known = new Map(Object.entries(provider.args));
  for (const [key, value] of Object.entries(args)) {
    const type = known.get(key);
    if (!type) throw new InputError(`${name} has no model argument "${key}". ${suggest(key, [...known.keys()])}`);
    const { words, test } = ARG_TYPES[type];
    if (!test(value)) throw new InputError(`The model argument "${key}" of ${name} must be ${words}.`);
  }
}

/** The backend of a model named as in Inspect. It reads the environment now, and imports its SDK at the first call. */
export function backendFor(name: string, options: ModelOptions = {}): Backend {
  const [, cliModel] = /^claude-code\/(.+)$/.exec(name) ?? [];
  if (cliModel) return claudeCodeBackend(name, cliModel, options);
  const { provider, model } = providerOf(name);
  checkArgs(name, provider, options.args ?? {});
  return namedBackend(name, model, provider, options);
}
