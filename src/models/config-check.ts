import { InputError } from "../core/errors.js";
import { isRecord } from "../core/json.js";
import { suggest } from "../core/suggest.js";
import type { GenerateConfig } from "./config.js";

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

const whole = (least: number): Rule => [
  `a whole number, ${least} or more`,
  (value) => Number.isInteger(value) && Number(value) >= least,
];
const oneOf = (...choices: string[]): Rule => [`one of ${choices.join(", ")}`, (value) => choices.includes(`${value}`)];
const NUMBER: Rule = ["a number", Number.isFinite];
const SECONDS: Rule = ["a number of seconds above 0", (value) => Number.isFinite(value) && Number(value) > 0];
const MAP: Rule = ["a map", isRecord];

// Checked by hand, because every command that calls a model passes here and Zod takes longer to load than Node does.
const RULES: Record<keyof GenerateConfig, Rule> = {
  system_message: ["text", (value) => typeof value === "string"],
  max_tokens: whole(1),
  temperature: NUMBER,
  top_p: NUMBER,
  top_k: whole(0),
  stop_seqs: ["a list of texts", (value) => Array.isArray(value) && value.every((item) => typeof item === "string")],
  seed: ["a whole number", Number.isInteger],
  frequency_penalty: NUMBER,
  presence_penalty: NUMBER,
  parallel_tool_calls: ["true or false", (value) => typeof value === "boolean"],
  reasoning_effort: oneOf("none", "minimal", "low", "medium", "high", "xhigh", "max"),
  reasoning_tokens: whole(0),
  reasoning_summary: oneOf("none", "concise", "detailed", "auto"),
  verbosity: oneOf("low", "medium", "high"),
  response_schema: ["a map with name and json_schema", (value) => isRecord(value) && isRecord(value.json_schema)],
  extra_body: MAP,
  extra_headers: MAP,
  max_connections: whole(1),
  max_retries: whole(0),
  timeout: SECONDS,
  attempt_timeout: SECONDS,
};

const INSPECT_ONLY = `adaptive_connections batch best_of cache cache_prompt effort fail_on_refusal fallback_models
  internal_tools logit_bias logprobs max_tool_output modalities num_choices prompt_logprobs reasoning_history
  reasoning_mode stream_idle_timeout top_logprobs`.split(/\s+/);

/** The settings that are set, once each is known to be one that Inquest honours. */
export function checkConfig(owner: string, config: object = {}): GenerateConfig {
  const settings = Object.entries(config).filter(([, value]) => value != null);
  for (const [name, value] of settings) {
    if (INSPECT_ONLY.includes(name)) throw new InputError(`${owner}: Inquest does not support the setting "${name}".`);
    if (!Object.hasOwn(RULES, name)) {
      throw new InputError(`${owner}: unknown setting "${name}". ${suggest(name, Object.keys(RULES))}`);
    }
    const [expected, holds] = RULES[name as keyof GenerateConfig];
    if (!holds(value)) throw new InputError(`${owner}: "${name}" must be ${expected}, not ${JSON.stringify(value)}.`);
  }
  return Object.fromEntries(settings);
}
