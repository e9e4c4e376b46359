import { InputError } from "../../core/errors.js";
import type { JsonObject } from "../../core/json.js";
import type { Backend } from "../backend.js";
import { attempt, checkSettings, type SdkModel } from "./attempt.js";
import { type BaseUrl, parseBaseUrl } from "./base-url.js";
import { poster } from "./http.js";
import type { Provider } from "./provider.js";
import { mergedBody, wellFormed } from "./request-body.js";

export interface ModelOptions {
  baseUrl?: string;
  apiKey?: string;
  args?: JsonObject;
}

function firstSet(variables: readonly string[]): { value?: string; variable?: string } {
  const variable = variables.find((name) => process.env[name]?.trim());
  return { variable, value: variable && process.env[variable]?.trim() };
}

/** A provider's model, at the address and with the key that the options or the environment give. */
export function namedBackend(name: string, model: string, provider: Provider, options: ModelOptions): Backend {
  const args = options.args ?? {};
  const key = options.apiKey ? { value: options.apiKey.trim() } : firstSet(provider.keyVariables);
  const url = options.baseUrl
    ? { value: options.baseUrl }
    : firstSet([provider.urlVariable, "INSPECT_EVAL_MODEL_BASE_URL"]);
  const keySource = options.apiKey ? "the apiKey option" : (key.variable ?? provider.keyVariables[0]);
  const urlSource = options.baseUrl ? "the model's base URL" : (url.variable ?? provider.urlVariable);
  const address = url.value ?? provider.defaultUrl;
  const base = address ? parseBaseUrl(address, provider.version) : undefined;
  const dialect = provider.dialect(model, args);
  let sdk: ReturnType<Provider["load"]> | undefined;
  // Building an SDK model can cost as much as calling it, and the extra fields seldom change between calls.
  let last: { layersKey: string; model: SdkModel } | undefined;

  function checkedBase(): BaseUrl {
    if (!address) throw new InputError(`${name} needs a server. Set ${urlSource}, as in http://localhost:8000/v1.`);
    // The text is not shown, since it may hold a password.
    if (!base) throw new InputError(`${name} needs a URL that starts with http:// or https://. Check ${urlSource}.`);
    if (!key.value && !provider.keyOptional) throw new InputError(`${name} needs a key. Set ${keySource}.`);
    if (/[^ -~]/.test(key.value ?? "")) {
      throw new InputError(`The key for ${name} has a line break or a character outside ASCII. Check ${keySource}.`);
    }
    return base;
  }

  return {
    endpoint: base?.endpoint ?? "",
    check(config) {
      checkedBase();
      checkSettings(name, dialect, config);
    },
    async generate(request, signal) {
      const target = checkedBase();
      sdk ??= provider.load(model, args);
      const { config, tools } = request;
      // Servers reject parallel_tool_calls in a request with no tools.
      const fields = dialect.body?.(tools.length > 0 ? config : { ...config, parallel_tool_calls: undefined });
      const create = await sdk;
      const layers = [fields, config.extra_body];
      const layersKey = JSON.stringify(layers);
      if (last?.layersKey !== layersKey) {
        const fetch = poster(target, (body) => wellFormed(mergedBody(body, ...layers)));
        last = {
          layersKey,
          model: create({ baseURL: target.endpoint, apiKey: key.value, keyVariable: key.variable, fetch }),
        };
      }
      const caller = async () => ({
        model,
        endpoint: target.endpoint,
        keySource,
        urlSource,
        secrets: [key.value ?? "", ...target.secrets],
      });
      return attempt({ model: last.model, dialect, caller }, request, signal);
    },
  };
}
