import type { LanguageModelV3, LanguageModelV3CallOptions, LanguageModelV3ToolChoice } from "@ai-sdk/provider";
import { isSecretField, keysInHeaders } from "../../core/credentials.js";
import { InputError } from "../../core/errors.js";
import type { ModelUsage } from "../../core/model-output.js";
import type { ToolChoice } from "../../core/tool.js";
import { ModelError, type ModelRequest, type Reply } from "../backend.js";
import type { SamplingConfig } from "../config.js";
import { classify } from "./classify.js";
import { type Caller, explain, oneLine } from "./explain.js";
import { type Failure, failureIn, failureOf } from "./failure.js";
import { rejectUnsupportedUrls } from "./media.js";
import { markCutOffCall, outputOf, refusalOutput } from "./output.js";
import { promptOf } from "./prompt.js";
import type { Dialect } from "./provider.js";
import { retryAfterMs } from "./retry-after.js";
import { usageOf } from "./usage.js";
import { warningText } from "./warning.js";

export type SdkModel = Pick<LanguageModelV3, "modelId" | "supportedUrls" | "doGenerate">;

/** A maintenance page may ask for hours. Only the wait for a rate limit is shown to the user and has an end. */
const LONGEST_WAIT_MS = 120_000;

interface Target {
  model: SdkModel;
  dialect: Dialect;
  /** Only needed to word a failure. */
  caller(): Promise<Caller>;
}

export function checkSettings(name: string, dialect: Dialect, config: SamplingConfig): void {
  // A model that has no such feature honours "none".
  const asked = (key: keyof SamplingConfig): boolean => config[key] != null && config[key] !== "none";
  const lacking = dialect.lacks.filter(asked);
  if (lacking.length > 0) throw new InputError(`${name} cannot honour ${lacking.join(" or ")}. Leave it unset.`);
  const problem = dialect.problem?.(config);
  if (problem) throw new InputError(`${name}: ${problem}`);
}

function toolChoiceOf(choice: ToolChoice): LanguageModelV3ToolChoice {
  if (typeof choice === "object") return { type: "tool", toolName: choice.name };
  return { type: choice === "any" ? "required" : choice };
}

function commonOptions(request: ModelRequest, warnings: string[]): LanguageModelV3CallOptions {
  const { config, messages, tools } = request;
  const { system_message: system, response_schema: schema } = config;
  return {
    prompt: promptOf(system ? [{ role: "system", content: system }, ...messages] : messages, warnings),
    maxOutputTokens: config.max_tokens,
    temperature: config.temperature,
    topP: config.top_p,
    topK: config.top_k,
    stopSequences: config.stop_seqs,
    seed: config.seed,
    frequencyPenalty: config.frequency_penalty,
    presencePenalty: config.presence_penalty,
    responseFormat: schema && {
      type: "json",
      name: schema.name,
      description: schema.description,
      schema: schema.json_schema,
    },
    headers: config.extra_headers,
    ...(tools.length > 0 && {
      tools: tools.map(({ name, description, parameters }) => ({
        type: "function",
        name,
        description,
        inputSchema: parameters,
      })),
      toolChoice: toolChoiceOf(request.tool_choice),
    }),
  };
}

/** One call of an AI SDK model, from Inspect's shapes and back. */
export async function attempt(target: Target, request: ModelRequest, signal: AbortSignal): Promise<Reply> {
  signal.throwIfAborted();
  const { model, dialect } = target;
  const warnings: string[] = [];
  const common = commonOptions(request, warnings);
  await rejectUnsupportedUrls(common.prompt, model);
  const options = { ...common, ...dialect.adapt(request.config, common, warnings), abortSignal: signal };

  let failure: Failure | undefined;
  let usage: ModelUsage | undefined;
  try {
    const result = await model.doGenerate(options);
    failure = failureIn(result);
    usage = usageOf(result.usage);
    if (!failure) {
      const output = outputOf(result, model.modelId, dialect.thinkTags);
      markCutOffCall(output, request.config.max_tokens);
      return { output, warnings: [...new Set([...warnings, ...result.warnings.map(warningText)])] };
    }
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof ModelError) throw error;
    failure = failureOf(error);
  }

  const caller = await target.caller();
  const { extra_headers = {}, extra_body = {} } = request.config;
  const inBody = Object.entries(extra_body).flatMap(([name, value]) => (isSecretField(name) ? `${value}` : []));
  const secrets = [...caller.secrets, ...keysInHeaders(extra_headers), ...inBody];
  const cause = classify(failure);
  if (cause === "refusal") return { output: refusalOutput(model.modelId, oneLine(failure.message, secrets)), warnings };
  const { kind, message } = explain(cause, failure, { ...caller, secrets });
  const wait = retryAfterMs(failure, Date.now());
  throw new ModelError(kind, message, wait && kind === "transient" ? Math.min(wait, LONGEST_WAIT_MS) : wait, usage);
}
