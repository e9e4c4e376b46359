import { InputError } from "../../core/errors.js";
import { type Content, messageText } from "../../core/message.js";
import type { TaskState } from "../state.js";

/** The sample's question as it was before any solver changed it. */
export function inputText({ input }: TaskState): string {
  if (typeof input === "string") return input;
  const { content = "" } = input.findLast(({ role }) => role === "user") ?? {};
  if (typeof content === "string") return content;
  return messageText({ content }) || content.flatMap(({ type }) => (type === "text" ? [] : `[${type}]`)).join(" ");
}

/** Rewrites the text of the last user message. Its images and other media keep their places. */
export function rewritePrompt(owner: string, state: TaskState, rewrite: (text: string) => string): void {
  const index = state.messages.findLastIndex(({ role }) => role === "user");
  const message = state.messages[index];
  if (!message) throw new InputError(`${owner}: sample ${state.sampleId} has no user message. Add one to its input.`);
  const text = rewrite(messageText(message));
  let content: string | Content[] = text;
  if (typeof message.content !== "string") {
    const place = message.content.findIndex(({ type }) => type === "text");
    const media = message.content.filter(({ type }) => type !== "text");
    content = media.toSpliced(place < 0 ? media.length : place, 0, { type: "text", text });
  }
  // A new message, because the events of earlier calls hold the old one.
  const { id, ...fields } = message;
  state.messages[index] = { ...fields, content };
}
