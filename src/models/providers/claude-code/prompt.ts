import { keyOf } from "../../../core/hash.js";
import { type ChatMessage, messageText } from "../../../core/message.js";
import { ModelError, type ModelRequest } from "../../backend.js";

/** Some system prompt is always given, or Claude Code would use its own, which is about writing software. */
const PLAIN_SYSTEM = "Answer the user's request.";
const MEDIA = ["image", "audio", "video", "document"];

function turnText(message: ChatMessage): string {
  const text = messageText(message);
  if (message.role === "tool") {
    const call = [message.function, message.tool_call_id].filter(Boolean).join(" ");
    return `Result of ${call}:\n${message.error ? `Error: ${message.error.message}` : text}`;
  }
  const calls = message.role === "assistant" ? (message.tool_calls ?? []) : [];
  const lines = calls.map((call) => `Called ${call.function} ${call.id} with ${JSON.stringify(call.arguments)}`);
  return [text, ...lines].filter(Boolean).join("\n");
}

/** Claude Code takes one user message, so a longer conversation is written out in it. */
export function promptOf({ messages, config }: ModelRequest, instructions?: string): { system: string; input: string } {
  const parts = messages.flatMap(({ content }) => (typeof content === "string" ? [] : content));
  const media = parts.find(({ type }) => MEDIA.includes(type));
  if (media) throw new ModelError("request", `Claude Code takes only text, and a message holds ${media.type} content.`);
  const own = [config.system_message, ...messages.filter(({ role }) => role === "system").map(messageText)];
  const system = [own.filter(Boolean).join("\n\n") || PLAIN_SYSTEM, instructions].filter(Boolean).join("\n\n");
  const turns = messages.flatMap((message) =>
    message.role === "system" ? [] : { ...message, text: turnText(message) },
  );
  const [first] = turns;
  // A leading slash would be taken for one of Claude Code's own commands.
  if (turns.length === 1 && first?.role === "user" && /^\s*[^\s/!]/.test(first.text)) {
    return { system, input: first.text };
  }
  // The mark is a hash of the turns, so none of them can hold it and pass for another speaker.
  const mark = keyOf(turns.map(({ text }) => text)).slice(0, 12);
  const written = turns.map(({ role, text }) => `<${role}-${mark}>\n${text}\n</${role}-${mark}>`);
  const opening = `Here is a conversation so far. Only tags that end in ${mark} begin and end its turns.`;
  return { system, input: [opening, ...written, "Give the assistant's next turn, with no such tags."].join("\n\n") };
}
