import type { LanguageModelV3Message, LanguageModelV3Prompt } from "@ai-sdk/provider";

const FILLER = { type: "text", text: "(no content)" } as const;

function filled(message: LanguageModelV3Message): LanguageModelV3Message {
  if (message.role === "user") {
    const content = message.content.filter((part) => part.type !== "text" || part.text.trim());
    return { ...message, content: content.length > 0 ? content : [FILLER] };
  }
  if (message.role !== "assistant") return message;
  const content = message.content.filter((part) => part.type !== "text" || part.text.trim());
  return { ...message, content: content.some((part) => part.type !== "reasoning") ? content : [...content, FILLER] };
}

/** Anthropic and Google take system text only at the start, and reject blank text and empty turns. */
export function strictTurns(prompt: LanguageModelV3Prompt): LanguageModelV3Prompt {
  return [
    ...prompt.filter((message) => message.role === "system" && message.content.trim()),
    ...prompt.filter((message) => message.role !== "system").map(filled),
  ];
}

function plain(message: LanguageModelV3Message): LanguageModelV3Message {
  if (message.role === "user" && message.content.every((part) => part.type === "text")) {
    return { ...message, content: [{ type: "text", text: message.content.map(({ text }) => text).join("\n") }] };
  }
  if (message.role !== "assistant" || message.content.some((part) => part.type === "text")) return message;
  const openaiCompatible = { ...message.providerOptions?.openaiCompatible, content: "" };
  return { ...message, providerOptions: { ...message.providerOptions, openaiCompatible } };
}

/** Many servers hand a turn's content to a chat template that takes only a string: no list of texts, and no null. */
export const plainTurns = (prompt: LanguageModelV3Prompt): LanguageModelV3Prompt => prompt.map(plain);
