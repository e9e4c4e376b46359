import type {
  LanguageModelV3Content,
  LanguageModelV3GenerateResult,
  LanguageModelV3Reasoning,
  LanguageModelV3ToolCall,
} from "@ai-sdk/provider";
import { messageOf } from "../../core/errors.js";
import { definedOnly, isRecord, type JsonObject } from "../../core/json.js";
import { type ChatMessageAssistant, type Content, messageText, type ToolCall } from "../../core/message.js";
import type { ModelOutput, StopReason } from "../../core/model-output.js";
import { dig } from "./dig.js";
import { mediaContent } from "./media.js";
import { kept } from "./replay.js";
import { usageOf } from "./usage.js";

const STOP_REASONS = { stop: "stop", length: "max_tokens", error: "unknown", other: "unknown" } as const;

function toolCallOf({ toolCallId: id, toolName, input }: LanguageModelV3ToolCall): ToolCall {
  const call = { id, function: toolName, arguments: {}, type: "function" };
  const failed = (why: string): ToolCall => ({
    ...call,
    parse_error: `The arguments are not a JSON object (${why}): ${input.slice(0, 500)}`,
  });
  try {
    const parsed: unknown = JSON.parse(input.trim() || "{}");
    return isRecord(parsed) ? { ...call, arguments: parsed as JsonObject } : failed("another kind of value");
  } catch (error) {
    return failed(messageOf(error));
  }
}

function reasoningOf({ text, providerMetadata }: LanguageModelV3Reasoning): Content {
  const signature = providerMetadata?.anthropic?.signature;
  if (typeof signature === "string") return { type: "reasoning", reasoning: text, signature };
  const rest = { redacted: text === "" || undefined, internal: kept(providerMetadata) };
  return { type: "reasoning", reasoning: text, ...definedOnly(rest) };
}

/** A tag that never closes was cut off, and what it holds is still not an answer. */
const THINKING = /^\s*<think>(.*?)(?:<\/think>|$)(.*)/s;
/** Many chat templates put the opening tag in the prompt. The closing one is then on a line of its own. */
const OPENED_IN_THE_PROMPT = /^(|.*?\n)<\/think>(?:\n|$)(.*)/s;

function splitThinking(text: string): Content[] | undefined {
  const [, reasoning, answer = ""] = (text.includes("<think>") ? THINKING : OPENED_IN_THE_PROMPT).exec(text) ?? [];
  if (reasoning === undefined) return undefined;
  return [
    { type: "reasoning", reasoning: reasoning.trim() },
    { type: "text", text: answer.trimStart() },
  ];
}

function contentOf(parts: readonly LanguageModelV3Content[], thinkTags: boolean): Content[] {
  return parts.flatMap((part): Content[] => {
    if (part.type === "reasoning") return [reasoningOf(part)];
    if (part.type === "file") return [mediaContent(part.mediaType, part.data)];
    if (part.type === "text") {
      const split = thinkTags ? splitThinking(part.text) : undefined;
      return split ?? [{ type: "text", text: part.text, ...definedOnly({ internal: kept(part.providerMetadata) }) }];
    }
    if (part.type !== "tool-result") return [];
    const call = parts.find((other) => other.type === "tool-call" && other.toolCallId === part.toolCallId);
    const name = part.toolName;
    return [
      {
        type: "tool_use",
        tool_type: /search|fetch/.test(name) ? "web_search" : /code/.test(name) ? "code_execution" : "mcp_call",
        id: part.toolCallId,
        name,
        arguments: call?.type === "tool-call" ? call.input : "",
        result: JSON.stringify(part.result),
      },
    ];
  });
}

/** The SDK reports OpenAI's refusal only when the reply also ended normally. */
function hasRefusal(body: unknown): boolean {
  const items = dig(body, "output");
  const parts = Array.isArray(items) ? items.flatMap((item) => dig(item, "content")) : [];
  return [dig(body, "choices", 0, "message"), ...parts].some((part) => dig(part, "refusal"));
}

function stopReasonOf({ finishReason, response }: LanguageModelV3GenerateResult, called: boolean): StopReason {
  const { unified, raw = "" } = finishReason;
  if (unified === "content-filter" || /PROHIBITED|RECITATION/.test(raw) || hasRefusal(response?.body)) {
    return "content_filter";
  }
  if (raw === "model_context_window_exceeded" || raw === "model_length") return "model_length";
  // Anthropic has paused its own tools, and has not answered yet.
  if (raw === "pause_turn") return "unknown";
  // OpenAI says "stop" after a forced tool call.
  if (unified === "tool-calls" || (called && unified !== "length")) return "tool_calls";
  return STOP_REASONS[unified];
}

export function outputOf(result: LanguageModelV3GenerateResult, modelId: string, thinkTags = false): ModelOutput {
  const model = result.response?.modelId || modelId;
  const calls = result.content.flatMap((part) => (part.type === "tool-call" && !part.providerExecuted ? [part] : []));
  const stop_reason = stopReasonOf(result, calls.length > 0);
  const parts = contentOf(result.content, thinkTags).map((part) =>
    stop_reason === "content_filter" && part.type === "text" ? { ...part, refusal: true } : part,
  );
  const plain = parts.length <= 1 && parts.every((part) => part.type === "text" && !part.internal && !part.refusal);
  const completion = messageText({ content: parts });
  // OpenRouter carries each vendor's signatures in this field, which the SDK does not read.
  const reasoning_details = dig(result.response?.body, "choices", 0, "message", "reasoning_details");
  const metadata = kept({
    tool_calls: definedOnly(Object.fromEntries(calls.map((call) => [call.toolCallId, call.providerMetadata]))),
    message: reasoning_details ? { openaiCompatible: { reasoning_details } } : undefined,
  });
  const message: ChatMessageAssistant = {
    role: "assistant",
    content: plain ? completion : parts,
    source: "generate",
    model,
    ...definedOnly({ tool_calls: calls.length > 0 ? calls.map(toolCallOf) : undefined, metadata }),
  };
  return { model, choices: [{ message, stop_reason }], completion, ...definedOnly({ usage: usageOf(result.usage) }) };
}

/** Some servers end a forced call in "tool_calls" even when the limit cut its arguments short. */
export function markCutOffCall({ choices: [choice], usage }: ModelOutput, maxTokens = Infinity): void {
  const isBroken = choice?.stop_reason === "tool_calls" && choice.message.tool_calls?.at(-1)?.parse_error;
  if (isBroken && (usage?.output_tokens ?? 0) >= maxTokens) choice.stop_reason = "max_tokens";
}

/** For a provider that refuses with an HTTP error. */
export function refusalOutput(model: string, error: string): ModelOutput {
  const message: ChatMessageAssistant = { role: "assistant", content: "", source: "generate", model };
  // The provider's words are not the model's, so no scorer may read them as its reply.
  return { model, choices: [{ message, stop_reason: "content_filter" }], completion: "", error };
}
