import { InputError } from "../../core/errors.js";
import type { ChatMessage, ChatMessageAssistant } from "../../core/message.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import type { Transcript } from "../../core/transcript.js";
import type { ExtractReferences } from "./cites.js";
import type { MessageFormatOptions } from "./message.js";
import { Numbering, numberedLine } from "./numbering.js";
import { refuseScoutOptions } from "./scout-options.js";

export interface MessagesPreprocessor<Input = Transcript> extends MessageFormatOptions {
  /** Runs first. A message that it returns can be cited if it keeps its id. */
  transform?: (input: Input) => readonly ChatMessage[] | Promise<readonly ChatMessage[]>;
}

export function checkPreprocessor(preprocessor: object = {}): void {
  const known = ["excludeSystem", "excludeReasoning", "excludeToolUsage", "transform"];
  refuseScoutOptions("A preprocessor", preprocessor);
  rejectUnknownOptions("A preprocessor", preprocessor, known);
}

export async function preprocess<Input extends Transcript | readonly ChatMessage[]>(
  input: Input,
  { transform }: MessagesPreprocessor<Input> = {},
): Promise<readonly ChatMessage[]> {
  if (!transform) return "messages" in input ? input.messages : input;
  const messages = await transform(input);
  if (!Array.isArray(messages)) throw new InputError("A preprocessor's transform must return a list of messages.");
  return messages;
}

export interface MessagesAsStrOptions<Input> {
  preprocessor?: MessagesPreprocessor<Input>;
  /** Gives a JSON list of `{ role, content, id? }` in place of plain text. */
  asJson?: boolean;
}

/** Messages as text, numbered `[M1]` and on, with a function that resolves such cites. */
export function messagesAsStr<Input extends Transcript | readonly ChatMessage[]>(
  input: Input,
  options: MessagesAsStrOptions<Input> & { includeIds: true },
): Promise<[text: string, extractReferences: ExtractReferences]>;
/** Messages as text. */
export function messagesAsStr<Input extends Transcript | readonly ChatMessage[]>(
  input: Input,
  options?: MessagesAsStrOptions<Input> & { includeIds?: false },
): Promise<string>;
export async function messagesAsStr<Input extends Transcript | readonly ChatMessage[]>(
  input: Input,
  options: MessagesAsStrOptions<Input> & { includeIds?: boolean } = {},
): Promise<string | [string, ExtractReferences]> {
  refuseScoutOptions("messagesAsStr()", options);
  rejectUnknownOptions("messagesAsStr()", options, ["preprocessor", "includeIds", "asJson"]);
  const { preprocessor, includeIds, asJson } = options;
  checkPreprocessor(preprocessor);
  const numbering = new Numbering();
  const items = numbering.messages(await preprocess(input, preprocessor), preprocessor);
  const text = asJson
    ? JSON.stringify(
        items.map((item) => ({ role: item.speaker, content: item.text, id: includeIds ? item.label : undefined })),
      )
    : items.map((item) => (includeIds ? numberedLine(item) : item.text)).join("\n");
  return includeIds ? [text, numbering.extractReferences] : text;
}

type NumberingFunctions = [
  messagesAsStr: (messages: ChatMessage[]) => Promise<string>,
  extractReferences: ExtractReferences,
];

/** A renderer whose numbers run on from one call to the next, and a function that resolves any of them. */
export function messageNumbering(preprocessor?: MessagesPreprocessor<ChatMessage[]>): NumberingFunctions;
export function messageNumbering(preprocessor?: MessagesPreprocessor<ChatMessage[]>, options = {}): NumberingFunctions {
  refuseScoutOptions("messageNumbering()", options);
  if (Object.keys(options).length > 0) throw new InputError("messageNumbering() takes only a preprocessor.");
  checkPreprocessor(preprocessor);
  const numbering = new Numbering();
  const render = async (messages: ChatMessage[]): Promise<string> =>
    numbering
      .messages(await preprocess(messages, preprocessor), preprocessor)
      .map(numberedLine)
      .join("\n");
  return [render, numbering.extractReferences];
}

/** By tool call id, the message that made the call and its number, the one that a judge sees as `[M3]`. */
export function toolCallers({
  messages,
}: Pick<Transcript, "messages">): Record<string, [message: ChatMessageAssistant, number: number]> {
  return Object.fromEntries(
    messages
      .filter(({ role }) => role !== "system")
      .flatMap((message, index) =>
        message.role === "assistant" ? (message.tool_calls ?? []).map(({ id }) => [id, [message, index + 1]]) : [],
      ),
  );
}
