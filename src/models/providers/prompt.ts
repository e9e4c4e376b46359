import type {
  LanguageModelV3FilePart,
  LanguageModelV3Message,
  LanguageModelV3Prompt,
  LanguageModelV3ReasoningPart,
  LanguageModelV3TextPart,
  LanguageModelV3ToolResultPart,
  SharedV3ProviderOptions,
} from "@ai-sdk/provider";
import {
  type ChatMessage,
  type ChatMessageAssistant,
  type ChatMessageTool,
  type Content,
  type ContentReasoning,
  messageText,
} from "../../core/message.js";
import { ModelError } from "../backend.js";
import { filePart } from "./media.js";
import { replayed } from "./replay.js";

type Part = LanguageModelV3TextPart | LanguageModelV3FilePart;

const BREAKPOINT = { anthropic: { cacheControl: { type: "ephemeral" } } };
/** Inspect also keeps OpenAI's item ids and OpenRouter's details in `signature`. */
const FOREIGN_SIGNATURE = /^rs_|:\/\//;

const contentOf = ({ content }: ChatMessage): Content[] =>
  typeof content === "string" ? [{ type: "text", text: content }] : content;

function breakpointIn(content: readonly Content[]): SharedV3ProviderOptions | undefined {
  return content.some((part) => part.type === "text" && part.cache_breakpoint) ? BREAKPOINT : undefined;
}

function partsOf(part: Content, warnings: string[]): Part[] {
  switch (part.type) {
    case "text":
      return [{ type: "text", text: part.text, providerOptions: breakpointIn([part]) ?? replayed(part.internal) }];
    case "tool_use":
      return [{ type: "text", text: `${part.name}(${part.arguments})\n${part.error ?? part.result}` }];
    case "reasoning":
    case "data":
      warnings.push(`A message's ${part.type} part was left out.`);
      return [];
    default:
      return [filePart(part)];
  }
}

function reasoningPart(part: ContentReasoning): LanguageModelV3ReasoningPart {
  const { signature, redacted } = part;
  const signed = signature && !redacted && !FOREIGN_SIGNATURE.test(signature);
  return {
    type: "reasoning",
    text: redacted ? (part.summary ?? "") : part.reasoning,
    providerOptions: signed ? { anthropic: { signature } } : replayed(part.internal),
  };
}

function assistantTurn(message: ChatMessageAssistant, warnings: string[]): LanguageModelV3Message {
  const { tool_calls: callOptions, message: providerOptions } = (replayed(message.metadata) ?? {}) as {
    tool_calls?: Record<string, SharedV3ProviderOptions>;
    message?: SharedV3ProviderOptions;
  };
  const said = contentOf(message)
    .filter((part) => part.type !== "text" || part.text)
    .flatMap<Part | LanguageModelV3ReasoningPart>((part) =>
      part.type === "reasoning" ? [reasoningPart(part)] : partsOf(part, warnings),
    );
  const calls = (message.tool_calls ?? []).map((call) => ({
    type: "tool-call" as const,
    toolCallId: call.id,
    toolName: call.function,
    input: call.arguments,
    providerOptions: callOptions?.[call.id],
  }));
  return { role: "assistant", content: [...said, ...calls], providerOptions };
}

function toolResult(message: ChatMessageTool, names: ReadonlyMap<string, string>): LanguageModelV3ToolResultPart {
  const id = message.tool_call_id;
  if (id == null) throw new ModelError("request", "A tool message has no tool_call_id. Give it the id of its call.");
  const text = messageText(message);
  return {
    type: "tool-result",
    toolCallId: id,
    toolName: names.get(id) ?? message.function ?? "",
    // Only Anthropic has a flag for a failed call, so the text says so too.
    output: message.error
      ? { type: "error-text", value: `Error: ${message.error.message}${text && `\n${text}`}` }
      : { type: "text", value: text },
    providerOptions: breakpointIn(contentOf(message)),
  };
}

/** Inspect's messages as an AI SDK prompt. Adds to `warnings` what it has to leave out. */
export function promptOf(messages: readonly ChatMessage[], warnings: string[]): LanguageModelV3Prompt {
  const prompt: LanguageModelV3Prompt = [];
  const names = new Map<string, string>();
  // Chat Completions takes only text from a tool, so its media follow the turn's results as a user message.
  let toolMedia: Part[] = [];

  for (const [index, message] of messages.entries()) {
    const content = contentOf(message);
    if (message.role === "system") {
      if (content.some((part) => part.type !== "text")) warnings.push("Only the text of a system message is sent.");
      prompt.push({ role: "system", content: messageText(message), providerOptions: breakpointIn(content) });
    } else if (message.role === "user") {
      prompt.push({ role: "user", content: content.flatMap((part) => partsOf(part, warnings)) });
    } else if (message.role === "assistant") {
      for (const call of message.tool_calls ?? []) names.set(call.id, call.function);
      prompt.push(assistantTurn(message, warnings));
    } else {
      // Google wants all the results of one turn in one message.
      const last = prompt.at(-1);
      if (last?.role === "tool") last.content.push(toolResult(message, names));
      else prompt.push({ role: "tool", content: [toolResult(message, names)] });
      toolMedia.push(...content.flatMap((part) => (part.type === "text" ? [] : partsOf(part, warnings))));
      if (toolMedia.length > 0 && messages[index + 1]?.role !== "tool") {
        prompt.push({ role: "user", content: toolMedia });
        toolMedia = [];
      }
    }
  }
  return prompt;
}
