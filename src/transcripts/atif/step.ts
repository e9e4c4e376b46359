import { definedOnly, type JsonObject } from "../../core/json.js";
import type { ChatMessage } from "../../core/message.js";
import type { ModelUsage } from "../../core/model-output.js";
import type { Turn } from "../conversation.js";
import { asNumber, asObject, asObjects, asText, asTime } from "../loose-fields.js";
import { contentParts, simplified } from "../vendor-content.js";
import { assistantMessage } from "../vendor-message.js";

/** A sub-agent that a step names, whose own steps are kept elsewhere. */
export interface Reference {
  kind: "reference";
  timestamp?: string;
  callId?: string;
  path?: string;
  trajectoryId?: string;
}

const resultsOf = (step: JsonObject) => asObjects(asObject(step.observation).results);

export function referencesOf(step: JsonObject): Reference[] {
  return resultsOf(step).flatMap((result) =>
    asObjects(result.subagent_trajectory_ref).map((reference) => ({
      kind: "reference",
      timestamp: asTime(step.timestamp),
      callId: asText(result.source_call_id),
      path: asText(reference.trajectory_path),
      trajectoryId: asText(reference.trajectory_id),
    })),
  );
}

function usageOf(metrics: JsonObject): ModelUsage | undefined {
  const prompt = asNumber(metrics.prompt_tokens) ?? 0;
  const output_tokens = asNumber(metrics.completion_tokens) ?? 0;
  const cached = asNumber(metrics.cached_tokens);
  if (prompt + output_tokens === 0) return undefined;
  const usage = { input_tokens: prompt - (cached ?? 0), output_tokens, total_tokens: prompt + output_tokens };
  return { ...usage, ...definedOnly({ input_tokens_cache_read: cached }) };
}

function spoken(step: JsonObject): ChatMessage {
  const { message: content = "", reasoning_content = null, model_name: model = null } = step;
  if (step.source !== "agent") {
    return { role: step.source === "system" ? "system" : "user", content: simplified(contentParts(content)) };
  }
  const tool_calls = asObjects(step.tool_calls).map((call) => ({
    id: call.tool_call_id ?? null,
    name: call.function_name ?? null,
    arguments: call.arguments ?? null,
  }));
  return assistantMessage({ content, reasoning_content, model, tool_calls });
}

export function stepTurns(step: JsonObject, nextId: () => string): (Turn | Reference)[] {
  const timestamp = asTime(step.timestamp);
  const turn = (message: ChatMessage, usage?: ModelUsage): Turn => ({
    kind: "message",
    message: { id: nextId(), ...message },
    timestamp,
    usage,
    copied: step.is_copied_context === true,
  });
  const results = resultsOf(step).map((result) => ({
    content: simplified(contentParts(result.content)),
    ...definedOnly({ tool_call_id: asText(result.source_call_id) }),
  }));
  if (step.source === "system" && "context_management" in asObject(step.extra)) {
    const summaries = results.flatMap(({ content }) => (content ? [turn({ role: "user", content })] : []));
    return [...referencesOf(step), { kind: "compaction", id: nextId(), timestamp }, ...summaries];
  }
  return [
    turn(spoken(step), usageOf(asObject(step.metrics))),
    ...referencesOf(step),
    ...results.flatMap((result) => (result.content || result.tool_call_id ? [turn({ role: "tool", ...result })] : [])),
  ];
}
