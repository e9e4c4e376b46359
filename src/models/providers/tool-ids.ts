import type { LanguageModelV3Prompt } from "@ai-sdk/provider";
import { keyOf } from "../../core/hash.js";

/**
 * A conversation may come from another vendor, whose ids this one rejects. Each id that does not match `accepted`, or
 * that an earlier call has, is replaced in its call and its result. The new one is the same on every later turn.
 */
export function withAcceptedIds(prompt: LanguageModelV3Prompt, accepted: RegExp): LanguageModelV3Prompt {
  const used = new Set<string>();
  const renamed = new Map<string, string>();

  function rename(id: string): string {
    const sent = accepted.test(id) && !used.has(id) ? id : `call_${keyOf([id, used.size]).slice(0, 24)}`;
    used.add(sent);
    renamed.set(id, sent);
    return sent;
  }

  return prompt.map((message) => {
    if (message.role === "assistant") {
      const content = message.content.map((part) =>
        part.type === "tool-call" ? { ...part, toolCallId: rename(part.toolCallId) } : part,
      );
      return { ...message, content };
    }
    if (message.role !== "tool") return message;
    const content = message.content.map((part) =>
      part.type === "tool-result" ? { ...part, toolCallId: renamed.get(part.toolCallId) ?? part.toolCallId } : part,
    );
    return { ...message, content };
  });
}
